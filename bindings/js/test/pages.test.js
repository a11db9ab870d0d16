import assert from "node:assert/strict";
import { copyFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { after, test } from "node:test";

import { load } from "duanci";
import MiniSearch from "minisearch";
import { build, createServer } from "vite";

import { LOCAL, launch, serve } from "./browser.js";

const browser = await launch();
after(() => browser.close());

const index = new MiniSearch((await load()).miniSearch({ fields: ["text"], pinyin: true }));
index.addAll(["我们在火车站见面", "下周去北京"].map((text, id) => ({ id, text })));
writeFileSync("pages/index.json", JSON.stringify(index));
copyFileSync("../node_modules/minisearch/dist/es/index.js", "pages/minisearch.js");

async function check(url) {
  const page = await browser.newPage();
  const failed = new Promise((_, reject) => page.on("pageerror", reject));
  await page.goto(url);
  const results = page.waitForFunction(
    () => globalThis.fromPage && globalThis.fromWorker && [globalThis.fromPage, globalThis.fromWorker],
    null,
    { timeout: 120_000 },
  );
  assert.deepEqual(await (await Promise.race([results, failed])).jsonValue(), [
    { failure: "memory", words: ["我们", "明天", "去", "图书馆"], found: [[0], [1]] },
    ["去", "北京"],
  ]);
  await page.close();
}

const VITE = { root: "pages", configFile: false, logLevel: "warn" };

test("a page and a worker with no bundler, on an index from Node", async (context) => {
  const server = await serve(resolve("."));
  context.after(server.close);
  await check(`${server.url}pages/plain.html`);
});

test("the same in Vite's server", async (context) => {
  const server = await createServer({ ...VITE, server: LOCAL, optimizeDeps: { entries: ["index.html", "worker.js"] } });
  context.after(() => server.close());
  await check((await server.listen()).resolvedUrls.local[0]);
});

test("the same as Vite builds it", async (context) => {
  await build(VITE);
  const server = await serve(resolve("pages/dist"));
  context.after(server.close);
  await check(server.url);
});
