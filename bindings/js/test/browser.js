import { execFileSync } from "node:child_process";

import { chromium } from "playwright-core";
import { preview } from "vite";

export const LOCAL = { host: "127.0.0.1", port: 0 };

export function launch() {
  const executablePath =
    process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

/** Serves a folder's files as they are. */
export async function serve(folder) {
  const server = await preview({
    configFile: false,
    logLevel: "error",
    appType: "mpa",
    build: { outDir: folder },
    preview: LOCAL,
  });
  return { url: server.resolvedUrls.local[0], close: () => server.close() };
}
