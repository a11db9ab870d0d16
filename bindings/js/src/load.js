import { Duanci } from "./duanci.js";
import { DuanciError } from "./error.js";
import { Resource, Runtime, copyOf, isBytes } from "./runtime.js";

/** @import { Options } from "./duanci.js" */

/** @typedef {string | URL | ArrayBuffer | ArrayBufferView} Source A URL, a file's bytes, or in Node a path. */

/**
 * @typedef {object} FileOptions
 * @property {Source} [model] Any model of the `ngram` method, in place of the small one.
 * @property {Source | WebAssembly.Module} [wasm] `duanci.wasm`, if it is not beside the script.
 * @property {number} [maxMemory] In bytes. A call that needs more throws.
 */

/** @typedef {Options & FileOptions} LoadOptions */
/** @typedef {(location: string | URL) => Promise<Uint8Array<ArrayBuffer>>} Reader */

/** @type {WebAssembly.Module | undefined} */
let compiled;

/** @type {Reader} */
export async function download(location) {
  const response = await fetch(location);
  if (!response.ok) throw new Error(`HTTP status ${response.status}`);
  return new Uint8Array(await response.arrayBuffer());
}

/**
 * @param {Reader} read
 * @param {LoadOptions} options
 * @param {boolean} readBlocks Then the model is read once the module is with the threads that compile it.
 */
export async function loadWith(read, options, readBlocks = false) {
  /** @param {Source} source */
  const bytesOf = async (source) => {
    if (isBytes(source)) return copyOf(source);
    if (typeof source !== "string" && !(source instanceof URL))
      throw new TypeError("a file is given as a URL or as bytes");
    return read(source).catch((cause) => {
      throw new DuanciError("io", `${source}: ${cause.message}`, { cause });
    });
  };
  const { wasm } = options;
  // Bundlers find the two files by this very spelling.
  const code = wasm ?? compiled ?? new URL("./duanci.wasm", import.meta.url);
  const source = options.model ?? new URL("./small.duanci", import.meta.url);
  const codeRead = code instanceof WebAssembly.Module ? Promise.resolve(code) : bytesOf(code);
  const [module, bytes] = await Promise.all([
    codeRead.then((own) =>
      own instanceof WebAssembly.Module ? own : compile(own, isBytes(code) ? "the module" : `${code}`),
    ),
    readBlocks && !isBytes(source) ? codeRead.then(() => bytesOf(source)) : bytesOf(source),
  ]);
  if (wasm === undefined) compiled = module;
  const runtime = new Runtime(module, options.maxMemory);
  const model = openModel(runtime, bytes, isBytes(source) ? "the model" : `${source}`, options.model !== undefined);
  return new Duanci({ model, style: 0, dictionaries: [] }, options);
}

/**
 * @param {Uint8Array<ArrayBuffer>} bytes
 * @param {string} name
 */
function compile(bytes, name) {
  return WebAssembly.compile(bytes).catch((cause) => {
    const causes = "is not duanci.wasm, or the host does not allow WebAssembly with 128-bit vectors";
    throw new DuanciError("unsupported", `${name} ${causes}: ${cause.message}`, { cause });
  });
}

/**
 * @param {Runtime} runtime
 * @param {Uint8Array} bytes
 * @param {string} name
 * @param {boolean} verifies Whether to compare all of it with its checksum.
 */
function openModel(runtime, bytes, name, verifies) {
  return new Resource(runtime, () => {
    try {
      return runtime.read(runtime.exports.new_model(runtime.give(bytes), verifies ? 1 : 0)).next();
    } catch (error) {
      throw error instanceof DuanciError ? new DuanciError(error.code, `${name}: ${error.message}`) : error;
    }
  });
}
