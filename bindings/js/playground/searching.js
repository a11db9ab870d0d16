// Search as you type. Every row is scored from its text, so a file needs no index and is ready as soon as it is read.

import { button, byId, element, messageOf, pause } from "./dom.js";
import { NOTES, QUERIES } from "./samples.js";
import { counted, rounded, strings } from "./strings.js";

/** @import { Duanci, Plan } from "./duanci/web.js" */
/** @typedef {{ title: string, body: string, line?: number }} Row */
/** @typedef {{ rows: Row[], meanLength: number, name?: string }} Collection */

const MOST_HITS = 50;
const MOST_MEGABYTES = 50;
const EXCERPT = 70;
/** How long a search runs before it lets the page answer keys. */
const SLICE_MS = 30;

/**
 * @param {Row[]} rows
 * @param {string} [name]
 * @returns {Collection}
 */
function collectionOf(rows, name) {
  const length = rows.reduce((sum, { title, body }) => sum + title.length + body.length, 0);
  return { rows, meanLength: length / Math.max(rows.length, 1), name };
}

/** @param {Duanci} duanci */
export function startSearching(duanci) {
  const [box, pinyin, fuzzy, any, file] = ["query", "pinyin", "fuzzy", "any", "file"].map((id) =>
    byId(id, HTMLInputElement),
  );
  const encoding = byId("encoding", HTMLSelectElement);
  const notes = collectionOf(NOTES.map(([title, body]) => ({ title, body })));
  let collection = notes;
  let running = new AbortController();
  /** @type {File | undefined} */
  let chosen;
  let fault = () => "";

  async function update() {
    running.abort();
    const { signal } = (running = new AbortController());
    const { rows, name } = collection;
    fuzzy.disabled = !pinyin.checked;
    byId("reset").hidden = collection === notes;
    byId("file-error").textContent = fault();
    Object.values(QUERIES).forEach((query, at) => {
      byId("queries").children[at]?.setAttribute("aria-pressed", String(query === box.value));
    });
    try {
      const plan = duanci.plan(box.value, {
        form: any.checked ? "any" : "prefix",
        pinyin: pinyin.checked,
        fuzzy: fuzzy.checked,
      });
      const isEmpty = box.value.trim() === "";
      const { found, took } = isEmpty ? { found: rows, took: 0 } : await search(plan, collection, signal);
      if (signal.aborted) return;
      const [all, what] = [counted(rows.length), name === undefined ? strings.notes : strings.linesOf(name)];
      const count = isEmpty
        ? strings.listed(all, what)
        : strings.found(counted(found.length), all, what, rounded(took));
      byId("count").textContent = found.length > MOST_HITS ? `${count} ${strings.first(MOST_HITS)}` : count;
      byId("plan").textContent = String(plan);
      byId("hits").replaceChildren(...found.slice(0, MOST_HITS).map((row) => hitOf(row, plan)));
      byId("hits").scrollTop = 0;
    } catch (error) {
      byId("count").textContent = messageOf(error);
      byId("hits").replaceChildren();
    }
  }

  async function open() {
    if (chosen === undefined) return;
    const [{ name, size }, label] = [chosen, encoding.selectedOptions[0].text];
    const isTooLarge = size > MOST_MEGABYTES * 1e6;
    const rows = isTooLarge ? undefined : await rowsOf(chosen, encoding.value);
    if (rows) collection = collectionOf(rows, name);
    fault = () => (rows ? "" : isTooLarge ? strings.tooLarge(name, MOST_MEGABYTES) : strings.notText(name, label));
    update();
  }

  box.value ||= QUERIES.pinyin;
  for (const control of [box, pinyin, fuzzy, any]) control.addEventListener("input", update);
  encoding.addEventListener("change", open);
  file.addEventListener("change", () => {
    chosen = file.files?.[0];
    // So that the same file can be chosen again.
    file.value = "";
    open();
  });
  byId("reset").addEventListener("click", () => {
    [collection, chosen, fault] = [notes, undefined, () => ""];
    box.focus();
    update();
  });

  return {
    /** @param {Duanci} other */
    use(other) {
      duanci = other;
      update();
    },
    draw() {
      const names = /** @type {(keyof typeof QUERIES)[]} */ (Object.keys(QUERIES));
      const choose = (/** @type {string} */ query) => () => {
        box.value = query;
        update();
      };
      const chips = names.map((name) =>
        button(choose(QUERIES[name]), QUERIES[name], element("small", "", strings.queries[name])),
      );
      byId("queries").replaceChildren(...chips);
      update();
    },
  };
}

/**
 * A row for each line, unless the file is not text in this encoding.
 * @param {File} file
 * @param {string} encoding
 */
async function rowsOf(file, encoding) {
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(await file.arrayBuffer());
    return text.split(/\r\n?|\n/).flatMap((body, at) => (body.trim() ? [{ title: "", body, line: at + 1 }] : []));
  } catch {
    return undefined;
  }
}

/**
 * @param {Plan} plan
 * @param {Collection} collection
 * @param {AbortSignal} signal
 */
async function search(plan, { rows, meanLength }, signal) {
  const scoreOf = plan.ranker({ meanLength, weights: [3, 1] });
  const found = [];
  let [start, took] = [performance.now(), 0];
  for (const row of rows) {
    const score = scoreOf(row.title, row.body);
    if (plan.needsAll ? score >= 1 : score > 0) found.push({ row, score });
    if (performance.now() > start + SLICE_MS) {
      took += performance.now() - start;
      byId("count").textContent = strings.searching;
      await pause();
      if (signal.aborted) break;
      start = performance.now();
    }
  }
  found.sort((a, b) => b.score - a.score);
  return { found: found.map(({ row }) => row), took: took + performance.now() - start };
}

/**
 * @param {Row} row
 * @param {Plan} plan
 */
function hitOf({ title, body, line }, plan) {
  const heading =
    line === undefined ? element("b", "", ...marked(title, plan)) : element("b", "place", strings.line(line));
  return element("li", "", heading, ...marked(body, plan));
}

/**
 * @param {string} text
 * @param {Plan} plan
 */
function marked(text, plan) {
  const { start, end, marks } = plan.excerpt(text, EXCERPT);
  /** @type {(Node | string)[]} */
  const parts = [start > 0 ? "…" : ""];
  let at = start;
  for (const mark of marks) {
    parts.push(text.slice(at, mark.start), element("mark", "", text.slice(mark.start, mark.end)));
    at = mark.end;
  }
  return [...parts, text.slice(at, end), end < text.length ? "…" : ""];
}
