// picture.js PLAYGROUND OUT takes the README's picture of the playground.

import { resolve } from "node:path";

import { launch, serve } from "./browser.js";

const [folder, path] = process.argv.slice(2);
const [browser, server] = await Promise.all([launch(), serve(resolve(folder))]);
const page = await browser.newPage({ locale: "en-GB", viewport: { width: 1120, height: 800 } });
await page.goto(server.url);
await page.locator("#ratio").waitFor();
await page.locator("#cut").screenshot({ path });
await Promise.all([browser.close(), server.close()]);
