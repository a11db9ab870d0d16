import { cut, explain, styleOf, tokenize } from "./cutting.js";
import { Dictionary, resourceOf } from "./dictionary.js";
import { miniSearchOptions } from "./engines/minisearch.js";
import { oramaPlugin, oramaTokenizer } from "./engines/orama.js";
import { DuanciError, checkString } from "./error.js";
import { segmenterClass } from "./intl.js";
import { Plan } from "./plan.js";
import { Resource, freed } from "./runtime.js";

/** @import { CutOptions, Gap, Token } from "./cutting.js" */
/** @import { DictionaryOptions, DictionarySource } from "./dictionary.js" */
/** @import { MiniSearchHooks, MiniSearchOptions } from "./engines/minisearch.js" */
/** @import { EngineOptions } from "./engines/query.js" */
/** @import { SegmenterClass } from "./intl.js" */
/** @import { PlanOptions } from "./plan.js" */

/**
 * @typedef {object} WordOptions
 * @property {readonly (Dictionary | DictionarySource)[]} [dictionaries] Where several have a word, the last one counts.
 * @property {string | readonly string[]} [stopWords] What queries leave out, in place of the built-in list.
 * @property {string | readonly string[]} [synonyms] A list's content, or its lines.
 */

/** @typedef {CutOptions & WordOptions} Options */

/**
 * @typedef {object} Term
 * @property {string} text What to index.
 * @property {number} start In UTF-16 units. The ranges of pairs overlap.
 * @property {number} end
 * @property {number} position Several terms may share one.
 */

/**
 * All that a handle is made from.
 * @typedef {{ model: Resource, style: number, dictionaries: Resource[], stopWords?: string, synonyms?: string }} Recipe
 */

/** A model with its options and user words. `load()` gives one, and `with()` gives others that share its memory. */
export class Duanci {
  /** @type {{ recipe: Recipe, handle: Resource, owned: Dictionary[] } | undefined} */
  #state;
  /** @type {SegmenterClass | undefined} */
  #Segmenter;

  /**
   * @param {Recipe} base
   * @param {Options} options
   */
  constructor(base, options) {
    const { runtime } = base.model;
    const style = styleOf(options, base.style);
    if (!Array.isArray(options.dictionaries ?? [])) throw new TypeError("dictionaries must be an array");
    /** @type {Dictionary[]} */
    const owned = [];
    const dictionaries = options.dictionaries?.map((source) => {
      const dictionary = source instanceof Dictionary ? source : new Dictionary(runtime, source, {});
      if (dictionary !== source) owned.push(dictionary);
      return resourceOf(dictionary, runtime);
    });
    const recipe = {
      model: base.model,
      style,
      dictionaries: dictionaries ?? base.dictionaries,
      stopWords: listOf(options.stopWords, "stopWords") ?? base.stopWords,
      synonyms: listOf(options.synonyms, "synonyms") ?? base.synonyms,
    };
    this.#state = { recipe, handle: openHandle(recipe), owned };
  }

  get #live() {
    if (this.#state === undefined) throw freed();
    return this.#state;
  }

  /**
   * @template T
   * @param {(handle: Resource, text: string, style: number) => T} job
   * @param {string} text
   * @param {CutOptions} [options]
   */
  #run(job, text, options) {
    checkString(text);
    const { handle, recipe } = this.#live;
    const style = options === undefined ? recipe.style : styleOf(options, recipe.style);
    return handle.runtime.run(() => job(handle, text, style));
  }

  /**
   * The words of a text.
   * @param {string} text
   * @param {CutOptions} [options]
   * @returns {string[]}
   */
  cut(text, options) {
    return this.#run(cut, text, options);
  }

  /**
   * The same, with their offsets, kinds and positions.
   * @param {string} text
   * @param {CutOptions} [options]
   * @returns {Token[]}
   */
  tokenize(text, options) {
    return this.#run(tokenize, text, options);
  }

  /**
   * Why the default mode cuts or joins at each gap of a text of up to 4,096 characters.
   * @param {string} text
   * @returns {Gap[]}
   */
  explain(text) {
    return this.#run(explain, text);
  }

  /** Changes when the model, the dictionaries or the options would change the tokens. */
  get fingerprint() {
    const { handle, recipe } = this.#live;
    const { runtime } = handle;
    return runtime.run(() => {
      const { next } = runtime.read(runtime.exports.fingerprint(handle.number(), recipe.style));
      return (BigInt(next()) | (BigInt(next()) << 32n)).toString(16).padStart(16, "0");
    });
  }

  /**
   * Another with the same model, in which these options replace its own.
   * @param {Options} options
   */
  with(options) {
    return new Duanci(this.#live.recipe, options);
  }

  /**
   * Reads user words, for the option `dictionaries`.
   * @param {DictionarySource} source
   * @param {DictionaryOptions} options
   */
  dictionary(source, options = {}) {
    return new Dictionary(this.#live.handle.runtime, source, options);
  }

  /**
   * A class to use in place of `Intl.Segmenter`. Its words are duanci's, and its graphemes and sentences the host's.
   * @returns {SegmenterClass}
   */
  get Segmenter() {
    const tiling = /** @type {const} */ ({ mode: "default", dropSpace: false, dropPunctuation: false });
    return (this.#Segmenter ??= segmenterClass((text) => this.tokenize(text, tiling)));
  }

  /**
   * What to index of a text. The terms depend on no model and no dictionary.
   * @param {string} text
   * @param {{ pinyin?: boolean }} options
   * @returns {Term[]}
   */
  terms(text, { pinyin = false } = {}) {
    checkString(text);
    const { runtime } = this.#live.handle;
    return runtime.run(() => {
      const { lines, next } = runtime.read(runtime.exports.terms(runtime.write(text), pinyin ? 1 : 0));
      return lines.map((text) => ({ text, start: next(), end: next(), position: next() }));
    });
  }

  /**
   * What to look for, given up to 512 characters that a user typed. None of them is syntax.
   * @param {string} query
   * @param {PlanOptions} options
   */
  plan(query, options = {}) {
    return new Plan(this.#live.handle, query, options);
  }

  /**
   * MiniSearch's options, with duanci's added: `new MiniSearch(duanci.miniSearch({ fields: ["text"] }))`.
   * @template {MiniSearchOptions} [const T={}]
   * @param {T} [options]
   * @returns {MiniSearchHooks & (T extends { fields: unknown } ? { fields: string[] } : {})}
   */
  miniSearch(options) {
    return /** @type {any} */ (miniSearchOptions(this, options ?? {}));
  }

  /**
   * A plugin that gives Orama the tokenizer and the ranking: `create({ schema, plugins: [duanci.orama()] })`.
   * @param {EngineOptions} options
   */
  orama(options = {}) {
    return oramaPlugin(this, options);
  }

  /** The tokenizer alone, for `components: { tokenizer }`. It misses nothing, and leaves the order to Orama. */
  oramaTokenizer() {
    return oramaTokenizer(this, {});
  }

  /** Frees it now, rather than when it is forgotten. Those made by `with()` live on. */
  free() {
    this.#state?.handle.close();
    this.#state?.owned.forEach((own) => own.free());
    this.#state = undefined;
  }
}

// For `using`, where the host has it.
if (typeof Symbol.dispose === "symbol") {
  for (const { prototype } of [Duanci, Dictionary]) {
    Object.defineProperty(prototype, Symbol.dispose, { value: prototype.free, writable: true, configurable: true });
  }
}

/**
 * @param {string | readonly string[] | undefined} list
 * @param {string} name
 */
function listOf(list, name) {
  if (list === undefined) return undefined;
  const text = Array.isArray(list) ? list.join("\n") : list;
  checkString(text, name);
  return text;
}

/** @param {Recipe} recipe */
function openHandle({ model, dictionaries, stopWords, synonyms }) {
  const { runtime } = model;
  const handle = new Resource(runtime, () => {
    const { exports } = runtime;
    const [own, ...words] = [model, ...dictionaries].map((resource) => resource.number());
    runtime.push(words);
    const number = runtime.read(exports.new_handle(own)).next();
    try {
      if (stopWords !== undefined) runtime.check(exports.set_stop_words(runtime.write(stopWords), number));
      if (synonyms !== undefined) runtime.check(exports.set_synonyms(runtime.write(synonyms), number));
    } catch (error) {
      if (error instanceof DuanciError) runtime.check(exports.release(number));
      throw error;
    }
    return number;
  });
  handle.open();
  return handle;
}
