// The entry for Node, whose fetch reads no files.

import { download, loadWith } from "./load.js";

export { DuanciError } from "./error.js";

/** @type {import("./load.js").Reader} */
async function read(location) {
  const name = `${location}`;
  if (/^(https?|data|blob):/i.test(name)) return download(location);
  // Importing the module also loads its streams, which takes longer than all the rest.
  const { readFileSync } = process.getBuiltinModule?.("node:fs") ?? (await import("node:fs"));
  return readFileSync(/^file:/i.test(name) ? new URL(name) : name);
}

/** @type {typeof import("./web.js").load} */
export function load(options = {}) {
  return loadWith(read, options, true);
}
