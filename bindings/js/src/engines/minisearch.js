import { Query, indexTerms, isWord } from "./query.js";

/** @import { Duanci } from "../duanci.js" */
/** @import { EngineOptions } from "./query.js" */

/** @typedef {Record<string, any>} Loose MiniSearch's own types would make it a dependency. */
/** @typedef {EngineOptions & { fields?: readonly string[], storeFields?: readonly string[], searchOptions?: Loose } & Loose} MiniSearchOptions */

/**
 * @typedef {object} MiniSearchHooks
 * @property {(text: string, field?: string) => string[]} tokenize
 * @property {(term: string) => string} processTerm
 * @property {string[]} [storeFields]
 * @property {Loose} searchOptions
 */

/** What a level multiplies a score by, where it can only be a boost. */
const LEVEL_BOOST = 1000;

/**
 * A stored field would replace the result's own property of the same name.
 * @param {string} field
 */
const canStore = (field) => !["score", "terms", "queryTerms", "match"].includes(field);

/** @param {string} term */
const unchanged = (term) => term;

/**
 * A search calls the hooks in turn: `tokenize` plans the query, `boostTerm` learns the search's options, and `filter`
 * judges each row. Where a search brings a filter of its own, or is part of a tree, `boostDocument` stands in for that.
 * @param {Duanci} duanci
 * @param {MiniSearchOptions} options
 * @returns {MiniSearchHooks}
 */
export function miniSearchOptions(duanci, { pinyin, fuzzyPinyin, storeFields, ...options }) {
  const own = options.searchOptions ?? {};
  const stringify = options.stringifyField ?? String;
  const isAllStored = options.fields?.every(canStore) ?? false;
  /** @type {{ query: Query, needsAll: boolean, fields?: readonly string[], boosts?: Map<unknown, number> }} */
  let search;

  /**
   * @param {Loose | undefined} stored
   * @param {readonly string[] | undefined} fields
   */
  const textsOf = (stored, fields) =>
    fields?.map((field) => (stored?.[field] == null ? "" : stringify(stored[field], field)));

  /** @param {string} text */
  function tokenize(text) {
    search = {
      query: new Query(duanci, text, { pinyin, fuzzyPinyin, isUnfinished: Boolean(own.prefix) }),
      needsAll: false,
    };
    return [...search.query.terms.keys()];
  }

  /**
   * @this {Loose} The options of this search, in a copy that is its alone.
   * @param {string} term
   * @param {number} at
   * @param {string[]} terms
   */
  function boostTerm(term, at, terms) {
    if (at === 0) {
      const byFilter = this.filter === filter && !("queries" in this);
      search.fields = this.fields ?? options.fields;
      search.boosts = byFilter ? undefined : new Map();
      // The terms include a word's other spellings, so it is the words that must all be there, not the terms.
      search.needsAll = this.combineWith?.toUpperCase() === "AND";
      const canJudge = byFilter || (this.boostDocument === boostDocument && isAllStored);
      if (canJudge && (search.needsAll || "queries" in this)) this.combineWith = "OR";
    }
    return (search.query.terms.get(term)?.boost ?? 1) * (own.boostTerm?.(term, at, terms) ?? 1);
  }

  /**
   * @param {string} term
   * @param {number} at
   * @param {string[]} terms
   */
  function prefix(term, at, terms) {
    const wanted = typeof own.prefix === "function" ? own.prefix(term, at, terms) : own.prefix;
    return Boolean(search.query.terms.get(term)?.isPrefix || (wanted && isWord(term)));
  }

  /**
   * @param {string} term
   * @param {number} at
   * @param {string[]} terms
   */
  function fuzzy(term, at, terms) {
    return isWord(term) && ((typeof own.fuzzy === "function" ? own.fuzzy(term, at, terms) : own.fuzzy) ?? false);
  }

  /** @param {Loose} result */
  function filter(result) {
    // The wildcard has no terms.
    if (result.queryTerms.length > 0 && search.boosts === undefined) {
      const { query, needsAll } = search;
      const texts = () => {
        const fields = [...new Set(/** @type {string[]} */ (Object.values(result.match).flat()))];
        return fields.every((field) => canStore(field) && field in result) ? textsOf(result, fields) : undefined;
      };
      const row = {
        // MiniSearch has multiplied it by the number of terms, which favours long rows.
        score: result.score / result.queryTerms.length,
        has: (/** @type {string} */ term) => result.queryTerms.includes(term),
        isStretched: result.terms.some((/** @type {string} */ term) => query.isStretched(term)),
        texts,
      };
      result.score = query.judge(row, needsAll);
      if (result.score === 0) return false;
    }
    return own.filter ? own.filter(result) : true;
  }

  /**
   * @param {unknown} id
   * @param {string} term
   * @param {Loose} [stored]
   */
  function boostDocument(id, term, stored) {
    const boost = own.boostDocument ? own.boostDocument(id, term, stored) : 1;
    if (term === "" || search.boosts === undefined || !isAllStored) return boost;
    let level = search.boosts.get(id);
    if (level === undefined) {
      level = search.query.level(textsOf(stored, search.fields) ?? [], search.needsAll);
      search.boosts.set(id, level);
    }
    return level === 0
      ? boost * Number(search.query.isStretched(term))
      : boost * LEVEL_BOOST ** Math.floor(level) * (level % 1);
  }

  const stored = options.fields?.filter(canStore) ?? [];
  return {
    ...options,
    ...((options.fields || storeFields) && { storeFields: [...new Set([...(storeFields ?? []), ...stored])] }),
    tokenize: (text) => indexTerms(duanci, text, { pinyin }),
    processTerm: unchanged,
    searchOptions: { ...own, tokenize, processTerm: unchanged, boostTerm, prefix, fuzzy, filter, boostDocument },
  };
}
