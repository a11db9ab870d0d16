// Picking a gap, and showing the votes that decided it.

import { byId, element } from "./dom.js";
import { strings } from "./strings.js";

/** @import { Gap } from "./duanci/web.js" */
/** @typedef {{ text: string, gaps: Gap[], isRefined: boolean }} Explained */

/** How many units on each side of a gap can have a say. */
const REACH = 3;

const words = byId("ours");
const [previous, next] = [byId("previous", HTMLButtonElement), byId("next", HTMLButtonElement)];

/** @type {Explained} */
let shown = { text: "", gaps: [], isRefined: false };
let selected = 0;

/**
 * @param {Explained} explained
 * @param {number} first The gap to select, unless the text is the same as before.
 */
export function showGapsOf(explained, first) {
  const isSame = explained.text === shown.text;
  shown = explained;
  select(isSame ? selected : first);
}

/**
 * @param {string} name
 * @param {number | undefined} offset
 */
function markGap(name, offset) {
  words.querySelector(`.${name}`)?.classList.remove(name);
  const unit = words.querySelector(`[data-start="${offset}"]`);
  unit?.classList.add(name);
  return unit;
}

/** @param {number} number */
function select(number) {
  const { text, gaps, isRefined } = shown;
  selected = Math.max(Math.min(number, gaps.length - 1), 0);
  const gap = gaps.at(selected);
  const unit = markGap("selected", gap?.offset);
  previous.disabled = next.disabled = gap === undefined;
  byId("why-title").textContent = gap ? (gap.isCut ? strings.whyCut : strings.whyJoined) : strings.whyNothing;
  byId("why").classList.toggle("is-cut", gap?.isCut ?? false);
  const bounds = [0, ...gaps.map(({ offset }) => offset), text.length];
  const around = Array.from({ length: 2 * REACH + 1 }, (_, at) => bounds[selected + 1 - REACH + at]);
  const verdict = gap ? `${verdictOf(gap, text)} ${isRefined && !gap.isCut ? strings.refined : ""}` : "";
  byId("evidence").replaceChildren(...(gap ? linesOf(gap, text, around) : []));
  byId("verdict").textContent = verdict;
  const sides = gap
    ? `${text.slice(around[REACH - 1], gap.offset)} | ${text.slice(gap.offset, around[REACH + 1])}`
    : "";
  words.setAttribute("aria-valuemax", String(Math.max(gaps.length, 1)));
  words.setAttribute("aria-valuenow", String(selected + 1));
  words.setAttribute("aria-valuetext", `${sides} ${verdict}`);
  return unit;
}

/**
 * @param {Gap} gap
 * @param {string} text
 */
function verdictOf({ rule, word, isCut }, text) {
  if (rule) return strings.byRule(rule);
  if (word) return strings.byWord(text.slice(word.start, word.end));
  return isCut ? strings.modelCuts : strings.modelJoins;
}

/**
 * The units around the gap, then a line for each vote with its units beneath theirs, and then the sum.
 * @param {Gap} gap
 * @param {string} text
 * @param {(number | undefined)[]} around The offsets of those units, as far as the text has them.
 */
function linesOf({ evidence, score }, text, around) {
  /** @param {(start: number, end: number) => boolean} isWanted */
  const units = (isWanted) =>
    around.flatMap((start, column) => {
      const end = around[column + 1];
      if (start === undefined || end === undefined || !isWanted(start, end)) return [];
      const unit = element("span", end - start > 2 ? "unit long" : "unit", text.slice(start, end).replace(/\s+/g, "␣"));
      unit.lang = "zh-Hans";
      unit.style.gridColumn = String(column + 1);
      return [unit];
    });
  const largest = Math.max(1, Math.abs(score), ...evidence.map(({ weight }) => Math.abs(weight)));
  /**
   * @param {string} className
   * @param {number} weight
   * @param {Node[]} label
   */
  const line = (className, weight, label) => {
    const bar = element("span", "bar");
    bar.style.setProperty("--share", String(Math.abs(weight) / largest));
    const number = element("b", "", weight < 0 ? `−${-weight}` : `+${weight}`);
    return element("div", `line ${className} ${weight < 0 ? "joins" : "cuts"}`, ...label, bar, number);
  };
  const axis = element(
    "span",
    "axis",
    element("span", "", `← ${strings.join}`),
    element("span", "", `${strings.cut} →`),
  );
  const votes = [...evidence].sort((a, b) => Math.abs(b.weight) - Math.abs(a.weight));
  return [
    element("div", "line context", ...units(() => true), element("span", "gap"), axis),
    ...votes.map((vote) =>
      line("vote", vote.weight, [
        ...units((start, end) => start >= vote.start && end <= vote.end),
        element("span", "gap"),
      ]),
    ),
    line("total", score, [element("span", "", strings.total)]),
  ];
}

/** @param {number} number */
const moveTo = (number) => {
  const unit = select(number)?.parentElement;
  // Only the box scrolls, so that the buttons stay under the finger.
  if (unit)
    words.scrollTop = Math.min(
      unit.offsetTop - 8,
      Math.max(words.scrollTop, unit.offsetTop + unit.offsetHeight + 8 - words.clientHeight),
    );
};

/**
 * The offset of the gap nearest to the pointer.
 * @param {MouseEvent} event
 */
function offsetAt({ clientX: x, clientY: y }) {
  let nearest = { distance: Infinity, offset: 0 };
  for (const unit of /** @type {NodeListOf<HTMLElement>} */ (words.querySelectorAll("[data-start]"))) {
    const { left, right, top, bottom } = unit.getBoundingClientRect();
    for (const [edge, offset] of [
      [left, Number(unit.dataset.start)],
      [right, Number(unit.dataset.end)],
    ]) {
      const distance = Math.abs(x - edge) + 100 * Math.max(top - y, y - bottom, 0);
      if (distance < nearest.distance && offset > 0 && offset < shown.text.length) nearest = { distance, offset };
    }
  }
  return nearest.offset;
}

words.addEventListener("click", (event) => {
  const offset = offsetAt(event);
  select(shown.gaps.findLastIndex((gap) => gap.offset <= offset));
});
words.addEventListener("mousemove", (event) => markGap("hovered", offsetAt(event)));
words.addEventListener("mouseleave", () => markGap("hovered", undefined));
words.addEventListener("keydown", (event) => {
  /** @type {Record<string, number>} */
  const steps = {
    ArrowLeft: -1,
    ArrowRight: 1,
    ArrowUp: -1,
    ArrowDown: 1,
    PageUp: -10,
    PageDown: 10,
    Home: -Infinity,
    End: Infinity,
  };
  if (!(event.key in steps) || event.altKey || event.metaKey) return;
  event.preventDefault();
  moveTo(selected + steps[event.key]);
});
previous.addEventListener("click", () => moveTo(selected - 1));
next.addEventListener("click", () => moveTo(selected + 1));
