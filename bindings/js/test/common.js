import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

export const SMALL = fileURLToPath(new URL("node_modules/duanci/small.duanci", import.meta.url));

export const inCheckout = (path) => `${process.env.CHECKOUT}/${path}`;

export const command = (parameters, input) =>
  execFileSync(process.env.DUANCI, parameters, { input, encoding: "utf8", maxBuffer: 2 ** 28, stdio: "pipe" });

export const casesOf = (name) =>
  readFileSync(inCheckout(`tests/fixtures/cases/${name}.jsonl`), "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

/** Gives whole numbers below a bound. */
export function seeded(seed) {
  return (bound) => (seed = (seed * 48271) % 0x7fffffff) % bound;
}

export const textsOf = (text, ranges) => ranges.map(({ start, end }) => text.slice(start, end));
