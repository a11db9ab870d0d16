import { Query, indexTerms, isWord } from "./query.js";

/** @import { Duanci } from "../duanci.js" */
/** @import { EngineOptions } from "./query.js" */

/**
 * @typedef {object} OramaTokenizer
 * @property {string} language
 * @property {Map<string, string>} normalizationCache
 * @property {(text: string, language?: string, property?: string) => string[]} tokenize
 */

/**
 * @typedef {object} OramaPlugin
 * @property {string} name
 * @property {() => { tokenizer: OramaTokenizer }} getComponents
 * @property {(orama: any) => void} afterCreate
 */

/**
 * Orama names a property only when it indexes. It takes each term once, or its count of rows goes wrong.
 * @param {Duanci} duanci
 * @param {EngineOptions} options
 * @returns {OramaTokenizer}
 */
export function oramaTokenizer(duanci, options) {
  return {
    language: "mandarin",
    normalizationCache: new Map(),
    tokenize: (text, _language, property) =>
      property === undefined
        ? new Query(duanci, text, { isUnfinished: true }).typedTerms()
        : [...new Set(indexTerms(duanci, text, options))],
  };
}

/**
 * A tokenizer cannot say that terms belong together, so this also puts itself around the index's search.
 * @param {Duanci} duanci
 * @param {EngineOptions} options
 * @returns {OramaPlugin}
 */
export function oramaPlugin(duanci, options) {
  const tokenizer = oramaTokenizer(duanci, options);
  return {
    name: "duanci",
    getComponents: () => ({ tokenizer }),
    afterCreate(orama) {
      const { search, searchByWhereClause } = orama.index;
      // A filter takes a row with any of its terms, so it should not be given single characters and readings.
      const forFilters = { ...tokenizer, tokenize: (/** @type {string} */ text) => tokenizer.tokenize(text) };
      orama.index.searchByWhereClause = (/** @type {any[]} */ ...[index, , ...rest]) =>
        searchByWhereClause(index, forFilters, ...rest);
      orama.index.search = (/** @type {any[]} */ ...parameters) => {
        const [index, text, , language, properties, exact, tolerance, boost, relevance, count, allowed, threshold = 0] =
          parameters;
        if (text === "") return search(...parameters);
        const query = new Query(duanci, text, { ...options, isUnfinished: !exact });
        /** @type {Find} */
        const find = (term, isExact, typos) =>
          search(
            index,
            term,
            { tokenize: () => [term] },
            language,
            properties,
            isExact,
            typos,
            boost,
            relevance,
            count,
            allowed,
            1,
          );
        const textsOf = (/** @type {number} */ id) => {
          const document = orama.documentsStore.get(orama.data.docs, id);
          return (
            document &&
            Object.values(orama.getDocumentProperties(document, properties))
              .flat()
              .map((text) => `${text ?? ""}`)
          );
        };
        return rank(query, rowsOf(query, find, tolerance), textsOf, threshold);
      };
    },
  };
}

/** @typedef {(term: string, exact: boolean, tolerance: number) => [id: number, score: number][]} Find */
/** @typedef {{ score: number, terms: Set<string>, isStretched: boolean }} Row */

/**
 * @param {Query} query
 * @param {Find} find
 * @param {number} tolerance
 */
function rowsOf(query, find, tolerance) {
  /** @type {Map<number, Row>} */
  const rows = new Map();
  for (const [term, { boost, isPrefix }] of query.terms) {
    const typos = isWord(term) ? tolerance : 0;
    for (const [id, score] of find(term, !isPrefix && typos === 0, typos)) {
      const row = rows.get(id) ?? { score: 0, terms: new Set(), isStretched: false };
      row.score += boost * score;
      row.terms.add(term);
      row.isStretched ||= typos > 0;
      rows.set(id, row);
    }
  }
  return rows;
}

/**
 * As in Orama, `threshold` is the share that is kept of the rows with only some of the words.
 * @param {Query} query
 * @param {Map<number, Row>} rows
 * @param {(id: number) => string[] | undefined} textsOf
 * @param {number} threshold
 */
function rank(query, rows, textsOf, threshold) {
  const scored = Array.from(rows, ([id, { score, terms, isStretched }]) => {
    const row = { score, isStretched, has: (/** @type {string} */ term) => terms.has(term), texts: () => textsOf(id) };
    return [id, query.judge(row, threshold === 0)];
  });
  const found = scored.filter(([, score]) => score > 0).sort((a, b) => b[1] - a[1]);
  const whole = found.filter(([, score]) => score >= 1).length;
  return threshold === 0 || whole === 0 ? found : found.slice(0, whole + Math.ceil((found.length - whole) * threshold));
}
