// What MiniSearch and Orama share. Neither keeps positions, so they are asked for a query's terms one by one, and the
// text of a row that has enough of them tells whether it has them together.

import { DuanciError } from "../error.js";

/** @import { Duanci } from "../duanci.js" */
/** @import { Phrase, Plan, PlanOptions, Tier } from "../plan.js" */

/**
 * @typedef {object} EngineOptions
 * @property {boolean} [pinyin] Indexes each character's readings, so that pinyin finds it.
 * @property {boolean} [fuzzyPinyin] Pinyin also finds what sounds alike.
 */

const LONGEST_QUERY = 512;
/** @type {Record<Tier, number>} */
const SHARES = { typed: 1, variant: 0.6, pinyin: 0.2, initials: 0.08, fuzzy: 0.05 };
const HINT_SHARE = 0.5;

/** Thai, kana, Han and Hangul. Unicode's own properties would differ between the host that indexes and the one that asks. */
const PAIRED = /^[\u0e00-\u0e7f\u3005-\u30ff\u3400-\u9fff\uac00-\ud7a3\u{20000}-\u{3ffff}]/u;

/**
 * Whether a term is a word of letters or digits, to which an engine's own prefixes and typos apply. Those that start
 * with a mark are readings.
 * @param {string} term
 */
export const isWord = (term) => !PAIRED.test(term) && !term.startsWith("'") && !term.startsWith("-");

/**
 * The terms of a text, and the first character of each pair. One character is then a term like any other, and is
 * found whatever the engine is told about prefixes.
 * @param {Duanci} duanci
 * @param {string} text
 * @param {EngineOptions} options
 */
export function indexTerms(duanci, text, { pinyin }) {
  const terms = [];
  for (const { text: term } of duanci.terms(text, { pinyin })) {
    terms.push(term);
    const first = term.length > 1 && PAIRED.exec(term)?.[0];
    if (first && first !== term) terms.push(first);
  }
  return terms;
}

/** What a user typed, for an engine with no positions. */
export class Query {
  /**
   * The terms to ask for, with what each counts for.
   * @type {Map<string, { boost: number, isPrefix: boolean }>}
   */
  terms = new Map();
  #clauses;
  #scoreAll;
  #scoreAny;

  /**
   * @param {Duanci} duanci
   * @param {string} text
   * @param {EngineOptions & { isUnfinished: boolean }} options
   */
  constructor(duanci, text, { pinyin, fuzzyPinyin: fuzzy, isUnfinished }) {
    const all = planOf(duanci, text, { form: isUnfinished ? "prefix" : "all", pinyin, fuzzy });
    const any = planOf(duanci, text, { form: "any", pinyin, fuzzy });
    this.#clauses = all.clauses;
    for (const phrase of all.clauses.flat()) this.#add(phrase, SHARES[phrase.tier]);
    for (const phrase of any.hints) this.#add(phrase, HINT_SHARE);
    // The engine's own score has a row's length already.
    this.#scoreAll = all.ranker({ meanLength: 1e9 });
    this.#scoreAny = any.ranker();
  }

  /**
   * @param {Phrase} phrase
   * @param {number} boost
   */
  #add({ terms, isPrefix }, boost) {
    terms.forEach((term, at) => {
      const known = this.terms.get(term);
      const isOpen = isPrefix && at === terms.length - 1 && !PAIRED.test(term);
      this.terms.set(term, {
        boost: Math.max(boost, known?.boost ?? 0),
        isPrefix: isOpen || (known?.isPrefix ?? false),
      });
    });
  }

  /** The terms of the words as they were typed, all of which a row with those words has. */
  typedTerms() {
    return [...new Set(this.#clauses.flatMap(([first]) => first.terms))];
  }

  /**
   * Whether a term of the index was found by the engine's own prefix or fuzzy search. The text would not bear it out.
   * @param {string} term
   */
  isStretched(term) {
    return !this.terms.has(term) && isWord(term);
  }

  /**
   * A row's score, or 0 if it does not match. The whole part is its level, which is 0 for a row with only some of the
   * words, and the fraction grows with the engine's score.
   * @param {object} row
   * @param {number} row.score The engine's.
   * @param {(term: string) => boolean} row.has Whether the engine found it by one of `terms`.
   * @param {boolean} row.isStretched Whether it did so by prefixes or typos of its own.
   * @param {() => string[] | undefined} row.texts Its fields, if they are stored.
   * @param {boolean} needsAll
   */
  judge({ score, has, isStretched, texts }, needsAll) {
    let [met, metAsWritten] = [0, 0];
    for (const clause of this.#clauses) {
      const best = clause.find(({ terms }) => terms.every(has));
      met += Number(best !== undefined);
      metAsWritten += Number(best !== undefined && SHARES[best.tier] >= SHARES.variant);
    }
    const count = this.#clauses.length;
    if (met === 0 || (needsAll && met < count)) return 0;
    if (met < count && metAsWritten > 0) return fraction(score);
    const columns = texts();
    if (columns === undefined) return (met < count ? 0 : metAsWritten < count ? 1 : 2) + fraction(score);
    const exact = met === count ? this.#scoreAll(...columns) : 0;
    // The ranker's own fraction puts a real word above the same characters by accident.
    if (exact >= 1) return Math.floor(exact) + fraction(score * (exact % 1));
    const isKept = needsAll
      ? isStretched
      : isStretched || (count > 1 && metAsWritten > 0) || this.#scoreAny(...columns) > 0;
    return isKept ? fraction(score) : 0;
  }

  /**
   * The level of a row from its text alone: 1 or more with every word, a fraction with some, and else 0.
   * @param {string[]} columns
   * @param {boolean} needsAll
   */
  level(columns, needsAll) {
    const exact = this.#scoreAll(...columns);
    return exact >= 1 ? exact : !needsAll && this.#scoreAny(...columns) > 0 ? 0.5 : 0;
  }
}

/** @param {number} score */
const fraction = (score) => Math.max(score, 1e-9) / (Math.max(score, 0) + 10);

/**
 * A search box should not throw, so only the start of a pasted page counts.
 * @param {Duanci} duanci
 * @param {string} text
 * @param {PlanOptions} options
 * @returns {Plan}
 */
function planOf(duanci, text, options) {
  const start = text.slice(0, LONGEST_QUERY);
  try {
    return duanci.plan(start, options);
  } catch (error) {
    // One character may fold to many.
    if (!(error instanceof DuanciError && error.code === "too-large")) throw error;
    return planOf(duanci, start.slice(0, start.length / 2), options);
  }
}
