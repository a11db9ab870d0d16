// A text's words, beside those of Intl.Segmenter.

import { button, byId, element, messageOf, pause } from "./dom.js";
import { showGapsOf } from "./gaps.js";
import { TEXTS } from "./samples.js";
import { race } from "./speed.js";
import { counted, rounded, strings } from "./strings.js";

/** @import { Duanci, Mode, Range } from "./duanci/web.js" */

/** Fewer than `explain` takes. */
const MOST_SHOWN = 2000;
const TYPING_MS = 250;

const intl = Intl.Segmenter && new Intl.Segmenter("zh", { granularity: "word" });

/** @param {Range} range */
const keyOf = ({ start, end }) => `${start}-${end}`;

/**
 * Gives the function that draws it.
 * @param {Duanci} plain
 * @param {(duanci: Duanci) => void} onWords Is given the segmenter that has the visitor's words.
 */
export function startCutting(plain, onWords) {
  const [box, words] = [byId("text", HTMLTextAreaElement), byId("words", HTMLInputElement)];
  let duanci = plain;
  let timing = new AbortController();

  function useWords() {
    const old = duanci;
    try {
      duanci = plain.with({
        dictionaries: [
          words.value
            .split(/[\s,，、;；]+/)
            .filter(Boolean)
            .map((word) => ({ word, force: true })),
        ],
      });
      byId("words-error").textContent = "";
    } catch (error) {
      byId("words-error").textContent = messageOf(error);
      return;
    }
    onWords(duanci);
    if (old !== plain) old.free();
  }

  function update() {
    const mode = /** @type {Mode} */ (/** @type {HTMLInputElement} */ (byId("mode").querySelector(":checked")).value);
    const text = box.value.slice(0, MOST_SHOWN).replace(/[\ud800-\udbff]$/, "");
    const notes = [
      showWords(duanci, text, mode),
      text.length < box.value.length - 1 && strings.shortened(counted(MOST_SHOWN)),
    ];
    byId("summary").textContent = notes.filter(Boolean).join(" ");
    Object.values(TEXTS).forEach((sample, at) => {
      byId("samples").children[at]?.setAttribute("aria-pressed", String(sample === box.value));
    });
    timing.abort();
    timing = new AbortController();
    showSpeeds(duanci, box.value, mode, timing.signal);
  }

  box.value ||= TEXTS.notes;
  box.addEventListener("input", update);
  byId("mode").addEventListener("change", update);
  words.addEventListener("input", () => {
    useWords();
    update();
  });
  if (words.value) useWords();

  return () => {
    const names = /** @type {(keyof typeof TEXTS)[]} */ (Object.keys(TEXTS));
    const choose = (/** @type {string} */ text) => () => {
      box.value = text;
      update();
    };
    byId("samples").replaceChildren(...names.map((name) => button(choose(TEXTS[name]), strings.samples[name])));
    update();
  };
}

/**
 * Gives a summary.
 * @param {Duanci} duanci
 * @param {string} text
 * @param {Mode} mode
 */
function showWords(duanci, text, mode) {
  const ours = duanci.tokenize(text, { mode });
  const theirs = Array.from(intl?.segment(text) ?? [], ({ index, segment }) => ({
    start: index,
    end: index + segment.length,
  }));
  const gaps = duanci.explain(text);
  const offsets = new Set(gaps.map(({ offset }) => offset));
  let different = 0;

  /**
   * @param {Range[]} own
   * @param {Range[]} other
   * @param {(range: Range) => (Node | string)[]} contentOf
   */
  const chips = (own, other, contentOf) => {
    const keys = new Set(other.map(keyOf));
    return own.map((range) => {
      const word = text.slice(range.start, range.end);
      const kind =
        word.trim() === ""
          ? word.includes("\n")
            ? "space break"
            : "space"
          : /^\p{P}+$/u.test(word)
            ? "punctuation"
            : "";
      const differs = Boolean(intl) && !kind.startsWith("space") && !keys.has(keyOf(range));
      different += Number(differs);
      return element("span", `word ${kind} ${differs ? "differs" : ""}`, ...contentOf(range));
    });
  };

  /** @param {Range} range */
  const unitsOf = ({ start, end }) => {
    const units = [];
    for (let [from, to] = [start, start + 1]; to <= end; to++) {
      if (to < end && !offsets.has(to)) continue;
      const unit = element("span", "", text.slice(from, to));
      Object.assign(unit.dataset, { start: from, end: to });
      units.push(unit);
      from = to;
    }
    return units;
  };

  byId("ours").replaceChildren(...chips(ours, theirs, unitsOf));
  byId("theirs").replaceChildren(...chips(theirs, ours, ({ start, end }) => [text.slice(start, end)]));
  // The gap to start at is the first at which the two disagree.
  const theirCuts = new Set(theirs.map(({ start }) => start));
  const disputed = gaps.findIndex(
    ({ offset, isCut, decider }) => decider === "model" && isCut !== theirCuts.has(offset),
  );
  showGapsOf({ text, gaps, isRefined: mode !== "default" }, Math.max(disputed, 0));
  return intl ? strings.summary(counted(ours.length), counted(theirs.length), counted(different)) : strings.noIntl;
}

/**
 * @param {Duanci} duanci
 * @param {string} text
 * @param {Mode} mode
 * @param {AbortSignal} signal
 */
async function showSpeeds(duanci, text, mode, signal) {
  const [ours, theirs, ratio] = [byId("our-speed"), byId("their-speed"), byId("ratio")];
  ours.textContent = theirs.textContent = ratio.textContent = "";
  await pause(TYPING_MS);
  const options = mode === "default" ? undefined : { mode };
  const cutters = [(/** @type {string} */ line) => duanci.cut(line, options)];
  if (intl) cutters.push((line) => Array.from(intl.segment(line), ({ segment }) => segment));
  const speeds = await race(text, cutters, signal);
  if (speeds === undefined) return;
  ours.textContent = `${rounded(speeds[0])} MB/s`;
  if (!intl) return;
  theirs.textContent = `${rounded(speeds[1])} MB/s`;
  ratio.textContent = strings.ratio(rounded(speeds[0] / speeds[1]));
}
