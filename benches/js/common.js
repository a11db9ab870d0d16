import { readFileSync } from "node:fs";

/** @typedef {(paths: { command: string, data: string }) => Promise<string[][]>} Measure Gives a table, head first. */

/** @param {string} path */
export const linesOf = (path) => readFileSync(path, "utf8").split("\n").filter(Boolean);
