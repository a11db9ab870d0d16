// The package's tokens, speed, size and start, beside the two builds of jieba.

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";

import { load } from "duanci";

import { linesOf } from "./common.js";
import { CUTTERS } from "./cutters.js";

/** @import { Measure } from "./common.js" */

const PACKAGE = "node_modules/duanci";
const TEXTS = ["news", "wiki", "reviews", "queries"];

/** @type {Measure} */
export async function tokens({ command, data }) {
  const duanci = await load();
  const table = [["Lines whose tokens differ from the command's", ...TEXTS]];
  for (const mode of /** @type {const} */ (["default", "fine", "search"])) {
    const differing = TEXTS.map((name) => {
      const lines = linesOf(`${data}/text/${name}.txt`);
      const flags = ["--model", `${PACKAGE}/small.duanci`, "--mode", mode, "--format", "jsonl", "--offsets", "utf16"];
      const output = execFileSync(command, ["segment", ...flags], { input: lines.join("\n"), maxBuffer: 2 ** 29 });
      const expected = output.toString().split("\n");
      const spelled = (/** @type {Record<string, unknown>[]} */ tokens, prefix = "") =>
        JSON.stringify(tokens.map((token) => [token.text, token.kind, token[`${prefix}start`], token[`${prefix}end`]]));
      const differs = (/** @type {string} */ line, /** @type {number} */ at) => {
        const own = duanci.tokenize(line, { mode });
        const words = JSON.stringify(own.map(({ text }) => text));
        return (
          spelled(own) !== spelled(JSON.parse(expected[at]), "utf16_") ||
          words !== JSON.stringify(duanci.cut(line, { mode }))
        );
      };
      return `${lines.filter(differs).length} of ${lines.length}`;
    });
    table.push([`\`${mode}\``, ...differing]);
  }
  return table;
}

/** @type {Measure} */
export async function speed({ data }) {
  const ROUNDS = 5;
  const cutters = await Promise.all(Object.values(CUTTERS).map((open) => open()));
  const table = [["`cut`, MB/s, and duanci's times as fast"], ...Object.keys(CUTTERS).map((name) => [name])];
  for (const name of TEXTS) {
    const lines = linesOf(`${data}/text/${name}.txt`);
    const megabytes = Buffer.byteLength(lines.join("")) / 1e6;
    const best = cutters.map(() => 0);
    for (let round = 0; round < ROUNDS; round++) {
      cutters.forEach((cut, side) => {
        const start = performance.now();
        let words = 0;
        for (const line of lines) words += cut(line).length;
        if (words < lines.length) throw new Error("a line had no words");
        best[side] = Math.max(best[side], (1000 * megabytes) / (performance.now() - start));
      });
    }
    table[0].push(name);
    best.forEach((own, side) =>
      table[side + 1].push(own.toFixed(1) + (side > 0 ? ` (${(best[0] / own).toFixed(1)})` : "")),
    );
  }
  return table;
}

/** @type {Measure} */
export async function size() {
  const files = {
    duanci: ["web.js", "duanci.wasm", "small.duanci"].map((file) => `${PACKAGE}/${file}`),
    "jieba-wasm": ["jieba_rs_wasm.js", "jieba_rs_wasm_bg.wasm"].map(
      (file) => `node_modules/jieba-wasm/pkg/web/${file}`,
    ),
  };
  const rows = Object.entries(files).map(([name, paths]) => {
    const sizes = paths.map((path) => gzipSync(readFileSync(path)).length);
    const kilobytes = [sizes[0], sizes[1], sizes[2], sizes.reduce((sum, own) => sum + own)];
    return [name, ...kilobytes.map((bytes) => (bytes === undefined ? "" : (bytes / 1000).toFixed(0)))];
  });
  return [["A page's download, gzipped, kB", "Script", "WebAssembly", "Model", "All"], ...rows];
}

/** @type {Measure} */
export async function start() {
  const ROUNDS = 7;
  const times = Object.values(CUTTERS).map(() => /** @type {number[]} */ ([]));
  for (let round = 0; round < ROUNDS; round++) {
    Object.keys(CUTTERS).forEach((name, side) =>
      times[side].push(Number(execFileSync(process.execPath, ["first.js", name]))),
    );
  }
  const best = times.map((own) => Math.min(...own));
  const rows = Object.keys(CUTTERS).map((name, side) => [
    name,
    best[side].toFixed(1),
    (best[side] / best[0]).toFixed(0),
  ]);
  return [["From import to the first result", "ms", "Times duanci's"], ...rows];
}
