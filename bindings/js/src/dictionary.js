import { DuanciError, checkString } from "./error.js";
import { Resource, copyOf, freed, isBytes } from "./runtime.js";

/** @import { Runtime } from "./runtime.js" */

/**
 * @typedef {object} Entry
 * @property {string} word
 * @property {boolean} [force] The word wins wherever it occurs.
 * @property {boolean} [forbid] The word is never a token.
 * @property {readonly string[]} [split] The pieces that it is cut into, instead of being one token.
 */

/**
 * The content of a text dictionary, the bytes of a text or compiled one, or a list of words.
 * @typedef {string | ArrayBuffer | ArrayBufferView | Iterable<string | Entry>} DictionarySource
 */

/**
 * @typedef {object} DictionaryOptions
 * @property {boolean} [force] Forces every word.
 * @property {boolean} [lenient] Goes on past a line that cannot be read, and leaves a warning.
 * @property {boolean} [ignoreCounts] Reads a word with a count of 0 as a plain word, not a forbidden one.
 * @property {string} [encoding] That of a text dictionary's bytes, for `TextDecoder`. UTF-8 by default.
 */

const MAGIC = "\x89DUANCI\n";

/** @type {WeakMap<Dictionary, Resource>} */
const resources = new WeakMap();

/** User words, ready for any number of segmenters. `duanci.dictionary()` makes one. */
export class Dictionary {
  /**
   * @param {Runtime} runtime
   * @param {DictionarySource} source
   * @param {DictionaryOptions} options
   */
  constructor(runtime, source, options) {
    /** The number of entries. */
    this.size = 0;
    /**
     * What reading passed over or found doubtful, each with its line and cause.
     * @type {readonly string[]}
     */
    this.warnings = [];
    const build = builderOf(runtime, source, options);
    const resource = new Resource(runtime, () => {
      const { next, lines } = runtime.read(build());
      const number = next();
      this.size = next();
      this.warnings = lines;
      return number;
    });
    resource.open();
    resources.set(this, resource);
  }

  /** Frees it now. Those who have it already keep its words. */
  free() {
    resources.get(this)?.release();
    resources.delete(this);
  }
}

/**
 * @param {Dictionary} dictionary
 * @param {Runtime} runtime
 */
export function resourceOf(dictionary, runtime) {
  const resource = resources.get(dictionary);
  if (resource === undefined) throw freed();
  if (resource.runtime !== runtime) {
    throw new DuanciError("argument", "the dictionary comes from another load(); make it with this one");
  }
  return resource;
}

/**
 * @param {Runtime} runtime
 * @param {DictionarySource} source
 * @param {DictionaryOptions} options
 * @returns {() => number}
 */
function builderOf(runtime, source, options) {
  const flags = (options.force ? 1 : 0) | (options.lenient ? 2 : 0) | (options.ignoreCounts ? 4 : 0);
  if (typeof source === "string") {
    return () => runtime.exports.text_dictionary(runtime.write(source), flags);
  }
  if (isBytes(source)) {
    const bytes = copyOf(source);
    if (String.fromCharCode(...bytes.subarray(0, MAGIC.length)) !== MAGIC) {
      return builderOf(runtime, decode(bytes, options.encoding), options);
    }
    if (options.force) throw new DuanciError("argument", "a compiled dictionary is forced when it is compiled");
    return () => runtime.exports.compiled_dictionary(runtime.writeBytes(bytes));
  }
  if (typeof source?.[Symbol.iterator] !== "function") {
    throw new TypeError("a dictionary is a file's text, its bytes, or a list of words");
  }
  const entries = Array.from(source, (entry) => (typeof entry === "string" ? { word: entry } : entry));
  const pieces = entries.flatMap(piecesOf);
  const numbers = entries.map(
    ({ force, forbid, split }) => (force ? 1 : 0) | (forbid ? 2 : 0) | ((split?.length ?? 1) << 2),
  );
  return () => {
    const length = runtime.writeAll(pieces);
    runtime.push(numbers);
    return runtime.exports.listed_dictionary(length, flags);
  };
}

/** @param {Entry} entry */
function piecesOf({ word, split }) {
  checkString(word, "an entry's word");
  if (split && (split.length < 2 || split.includes("") || split.join("") !== word)) {
    throw new DuanciError("argument", `the pieces of split do not spell ${JSON.stringify(word)}`);
  }
  return split ?? [word];
}

/**
 * @param {Uint8Array} bytes
 * @param {string} [encoding]
 */
function decode(bytes, encoding = "utf-8") {
  const decoder = new TextDecoder(encoding, { fatal: true });
  try {
    return decoder.decode(bytes);
  } catch (cause) {
    const remedy = 'name its encoding, as in duanci.dictionary(bytes, { encoding: "gb18030" })';
    throw new DuanciError("syntax", `the dictionary is not ${encoding}; ${remedy}`, { cause });
  }
}
