// The shape of Intl.Segmenter.

/** @import { Token } from "./cutting.js" */

/** @typedef {{ segment: string, index: number, input: string, isWordLike?: boolean }} SegmentData */
/** @typedef {{ granularity?: "grapheme" | "word" | "sentence", localeMatcher?: "best fit" | "lookup" }} SegmenterOptions */
/** @typedef {string | Intl.Locale | readonly (string | Intl.Locale)[]} Locales */

/**
 * @typedef {{
 *   containing(index?: number): SegmentData | undefined,
 *   [Symbol.iterator](): IterableIterator<SegmentData>,
 * }} Segments
 */

/**
 * @typedef {object} Segmenter
 * @property {(input: string) => Segments} segment
 * @property {() => { locale: string, granularity: "grapheme" | "word" | "sentence" }} resolvedOptions
 */

/**
 * @typedef {{
 *   new (locales?: Locales, options?: SegmenterOptions): Segmenter,
 *   supportedLocalesOf(locales?: Locales): string[],
 * }} SegmenterClass
 */

const WORD_LIKE = ["word", "number", "latin", "url"];

// Taken now, since a page may put the class below in its place.
const Native = globalThis.Intl?.Segmenter;

/** @param {Locales} [locales] */
const canonical = (locales) => Intl.getCanonicalLocales(/** @type {string[]} */ (locales));

/**
 * @param {(text: string) => Token[]} tokenize Its tokens tile the text.
 * @returns {SegmenterClass}
 */
export function segmenterClass(tokenize) {
  return class Segmenter {
    #locale;
    #native;

    /**
     * @param {Locales} [locales]
     * @param {SegmenterOptions} [options]
     */
    constructor(locales, options) {
      this.#locale = canonical(locales)[0] ?? "zh";
      if (options?.granularity === "word") return;
      if (!Native) throw new RangeError('without Intl.Segmenter, the only granularity is "word"');
      this.#native = new Native(locales, options);
    }

    /** @param {string} input */
    segment(input) {
      const text = `${input}`;
      return this.#native?.segment(text) ?? segmentsOf(text, tokenize(text));
    }

    /** @returns {ReturnType<import("./intl.js").Segmenter["resolvedOptions"]>} */
    resolvedOptions() {
      return this.#native?.resolvedOptions() ?? { locale: this.#locale, granularity: "word" };
    }

    static supportedLocalesOf = canonical;
  };
}

/**
 * @param {string} input
 * @param {Token[]} tokens
 * @returns {Segments}
 */
function segmentsOf(input, tokens) {
  const dataOf = (/** @type {Token} */ { text, start, kind }) => ({
    segment: text,
    index: start,
    input,
    isWordLike: WORD_LIKE.includes(kind),
  });
  return {
    containing(index = 0) {
      const unit = Math.trunc(index) || 0;
      if (unit < 0 || unit >= input.length) return undefined;
      let [low, high] = [0, tokens.length - 1];
      while (low < high) {
        const middle = (low + high) >>> 1;
        if (tokens[middle].end > unit) high = middle;
        else low = middle + 1;
      }
      return dataOf(tokens[low]);
    },
    *[Symbol.iterator]() {
      for (const token of tokens) yield dataOf(token);
    },
  };
}
