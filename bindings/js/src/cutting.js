// Reading the replies of wasm/cutting.rs.

import { choice } from "./error.js";

/** @import { Range } from "./plan.js" */
/** @import { Resource } from "./runtime.js" */

/** @typedef {"default" | "fine" | "search"} Mode */
/** @typedef {"word" | "number" | "latin" | "punctuation" | "space" | "url" | "emoji"} Kind */

/**
 * @typedef {object} CutOptions
 * @property {Mode} [mode] How fine the tokens are.
 * @property {boolean} [dropSpace] Leaves out white space.
 * @property {boolean} [dropPunctuation] Leaves out punctuation.
 * @property {boolean} [consistent] Joins words that together spell a longer one found elsewhere in the text.
 */

/**
 * @typedef {object} Token
 * @property {string} text
 * @property {number} start In UTF-16 units, as `slice` takes them.
 * @property {number} end
 * @property {Kind} kind
 * @property {number} position
 * @property {number} positionLength Only search mode gives more than 1.
 */

/**
 * @typedef {object} Gap
 * @property {number} offset
 * @property {boolean} isCut
 * @property {"model" | "rule" | "dictionary" | "consistency"} decider What had the last word.
 * @property {string} [rule] The text rule, in words that may change.
 * @property {Range} [word] The user word.
 * @property {number} score The sum of the weights. The model cuts at 0 or more.
 * @property {(Range & { weight: number, atStart: boolean, atEnd: boolean })[]} evidence The characters, pairs and
 *   triples that have a say. One may also hold the text's start or end.
 */

const MODES = ["default", "fine", "search"];
const [MODE, DROP_SPACE, DROP_PUNCTUATION, CONSISTENT] = [3, 4, 8, 16];
/** @type {Kind[]} */
const KINDS = ["word", "number", "latin", "punctuation", "space", "url", "emoji"];
/** @type {Gap["decider"][]} */
const DECIDERS = ["model", "rule", "dictionary", "consistency"];

/**
 * Options as the one number that the module takes. Those that are not given stay as in `style`.
 * @param {CutOptions} options
 * @param {number} style
 */
export function styleOf(options, style) {
  if (typeof options !== "object" || options === null) {
    throw new TypeError('the options must be an object, such as { mode: "search" }');
  }
  const { mode, dropSpace, dropPunctuation, consistent } = options;
  return (
    (mode === undefined ? style & MODE : choice("mode", MODES, mode)) |
    ((dropSpace ?? style & DROP_SPACE) ? DROP_SPACE : 0) |
    ((dropPunctuation ?? style & DROP_PUNCTUATION) ? DROP_PUNCTUATION : 0) |
    ((consistent ?? style & CONSISTENT) ? CONSISTENT : 0)
  );
}

/**
 * @param {Resource} handle
 * @param {string} text
 * @param {number} style
 * @returns {string[]}
 */
export function cut(handle, text, style) {
  const { runtime } = handle;
  const number = handle.number();
  const tiles = (style & ~CONSISTENT) === 0;
  const first = runtime.check(
    (tiles ? runtime.exports.cut : runtime.exports.tokenize)(runtime.write(text), number, style),
  );
  const { numbers } = runtime;
  const words = new Array(tiles ? runtime.count(first) : runtime.count(first) / 5);
  if (tiles) {
    for (let word = 0, start = 0; word < words.length; word++) {
      words[word] = text.slice(start, (start = numbers[first + word]));
    }
  } else {
    for (let word = 0, at = first; word < words.length; word++, at += 5) {
      words[word] = text.slice(numbers[at], numbers[at + 1]);
    }
  }
  return words;
}

/**
 * @param {Resource} handle
 * @param {string} text
 * @param {number} style
 * @returns {Token[]}
 */
export function tokenize(handle, text, style) {
  const { runtime } = handle;
  const number = handle.number();
  const first = runtime.check(runtime.exports.tokenize(runtime.write(text), number, style));
  const { numbers } = runtime;
  const tokens = new Array(runtime.count(first) / 5);
  for (let token = 0, at = first; token < tokens.length; token++, at += 5) {
    const start = numbers[at];
    const end = numbers[at + 1];
    const kind = KINDS[numbers[at + 2]];
    tokens[token] = {
      text: text.slice(start, end),
      start,
      end,
      kind,
      position: numbers[at + 3],
      positionLength: numbers[at + 4],
    };
  }
  return tokens;
}

/**
 * @param {Resource} handle
 * @param {string} text
 * @param {number} style
 * @returns {Gap[]}
 */
export function explain(handle, text, style) {
  const { runtime } = handle;
  const number = handle.number();
  const { next, hasMore, lines } = runtime.read(
    runtime.exports.explain(runtime.write(text), number, style & CONSISTENT),
  );
  const gaps = [];
  while (hasMore()) {
    const gap = { offset: next(), isCut: next() === 1, decider: DECIDERS[next()] };
    const word = { start: next(), end: next() };
    const evidence = Array.from({ length: next() }, () => {
      const [start, end, edges, weight] = [next(), next(), next(), next() | 0];
      return { start, end, weight, atStart: (edges & 1) !== 0, atEnd: (edges & 2) !== 0 };
    });
    gaps.push({
      ...gap,
      ...(gap.decider === "rule" && { rule: lines.shift() }),
      ...(gap.decider === "dictionary" && { word }),
      score: evidence.reduce((sum, { weight }) => sum + weight, 0),
      evidence,
    });
  }
  return gaps;
}
