import { checkString, choice } from "./error.js";
import { Resource } from "./runtime.js";

/** @typedef {"all" | "any" | "phrase" | "prefix"} Form */
/** @typedef {"typed" | "variant" | "pinyin" | "initials" | "fuzzy"} Tier */
/** @typedef {{ start: number, end: number }} Range In UTF-16 units, as `slice` takes them. */

/**
 * @typedef {object} PlanOptions
 * @property {Form} [form] What a row must have: every word by default.
 * @property {boolean} [pinyin] Whether letters also find the characters that they spell.
 * @property {boolean} [fuzzy] Whether pinyin also finds what sounds alike.
 */

/**
 * @typedef {object} Phrase
 * @property {string[]} terms At consecutive positions.
 * @property {boolean} isPrefix Whether any term that starts with the last one will do.
 * @property {Tier} tier How near it is to what was typed.
 */

/**
 * @typedef {object} Statistics What BM25 knows of the rows. Without it, all words are equally rare.
 * @property {number} [rows]
 * @property {number} [meanLength] In positions, which are about a Han character or a Latin word each.
 * @property {(phrase: Phrase) => number} [matching] How many rows have a phrase. An estimate will do.
 * @property {readonly number[]} [weights] What a hit counts for in each column.
 */

const FORMS = ["all", "any", "phrase", "prefix"];
/** @type {Tier[]} */
const TIERS = ["typed", "variant", "pinyin", "initials", "fuzzy"];

const halves = new Uint32Array(2);
const whole = new Float64Array(halves.buffer);

/** A query in the terms of the index. `duanci.plan()` makes one, and it needs no freeing. */
export class Plan {
  /**
   * A row meets a clause if it has any of its phrases. With no clauses, nothing matches.
   * @type {Phrase[][]}
   */
  clauses = [];
  /**
   * Phrases that find no row, but raise the rank of one that has them.
   * @type {Phrase[]}
   */
  hints = [];
  /**
   * The whole text as typed, unless that is the only clause or very long.
   * @type {Phrase | undefined}
   */
  typed;
  #handle;
  #plan;

  /**
   * @param {Resource} handle
   * @param {string} query
   * @param {PlanOptions} options
   */
  constructor(handle, query, { form = "all", pinyin = false, fuzzy = false }) {
    checkString(query, "the query");
    const { runtime } = handle;
    const settings = [choice("form", FORMS, form), pinyin ? 1 : 0, fuzzy ? 1 : 0];
    /** Whether a row must meet all the clauses, or else any. */
    this.needsAll = form !== "any";
    this.#handle = handle;
    const make = () => {
      const owner = handle.number();
      const { next, hasMore, lines } = runtime.read(runtime.exports.new_plan(runtime.write(query), owner, ...settings));
      const number = next();
      let line = 0;
      const phrase = () => ({
        tier: TIERS[next()],
        terms: lines.slice(line, (line += next())),
        isPrefix: next() === 1,
      });
      const phrases = () => Array.from({ length: next() }, phrase);
      [this.typed] = phrases();
      this.hints = phrases();
      this.clauses = [];
      while (hasMore()) this.clauses.push(phrases());
      return number;
    };
    this.#plan = new Resource(runtime, make, { isTransient: true });
    this.#plan.open();
  }

  /**
   * The ranges of a text to highlight, in order.
   * @param {string} text
   * @returns {Range[]}
   */
  marks(text) {
    return this.excerpt(text, Infinity).marks;
  }

  /**
   * The stretch of about `size` Han characters or Latin words that shows most of the query, and the marks in it.
   * All offsets are those of the whole text.
   * @param {string} text
   * @param {number} size
   * @returns {Range & { marks: Range[] }}
   */
  excerpt(text, size = 40) {
    checkString(text);
    if (!(size >= 1)) throw new RangeError("an excerpt's size must be at least 1");
    const { runtime } = this.#plan;
    return runtime.run(() => {
      const plan = this.#plan.number();
      const { next, hasMore } = runtime.read(
        runtime.exports.excerpt(runtime.write(text), plan, size < 2 ** 31 ? size : 0),
      );
      const excerpt = { start: next(), end: next(), marks: /** @type {Range[]} */ ([]) };
      while (hasMore()) excerpt.marks.push({ start: next(), end: next() });
      return excerpt;
    });
  }

  /**
   * A function that scores a row from the text of its columns. Higher is better. A row matches if its score is 1 or
   * more, or in the form `any` is above 0.
   * @param {Statistics} statistics
   * @returns {(...columns: string[]) => number}
   */
  ranker({ rows = 2, meanLength = 100, matching = () => 1, weights = [] } = {}) {
    const { runtime } = this.#plan;
    const numbers = [...[...this.clauses.flat(), ...this.hints].map((phrase) => matching(phrase)), ...weights];
    if (![rows, meanLength, ...numbers].every(Number.isFinite)) {
      throw new RangeError("a ranker's statistics and weights must be finite numbers");
    }
    const make = () => {
      const [handle, plan] = [this.#handle.number(), this.#plan.number()];
      runtime.push(numbers);
      return runtime.read(runtime.exports.new_ranker(handle, plan, rows, meanLength)).next();
    };
    const ranker = new Resource(runtime, make, { isTransient: true });
    return (...columns) => {
      for (const column of columns) checkString(column, "a column");
      return runtime.run(() => {
        const number = ranker.number();
        const first = runtime.check(runtime.exports.score(runtime.writeAll(columns), number));
        halves[0] = runtime.numbers[first];
        halves[1] = runtime.numbers[first + 1];
        return whole[0];
      });
    };
  }

  /** The clauses, for a person to read. */
  toString() {
    const phrase = (/** @type {Phrase} */ { terms, isPrefix }) => terms.join(" ") + (isPrefix ? "*" : "");
    return this.clauses.map((clause) => clause.map(phrase).join(" | ")).join(this.needsAll ? " AND " : " OR ");
  }
}
