// MiniSearch on the retrieval set, with duanci's options and with the words of Intl.Segmenter.

import { load } from "duanci";
import MiniSearch from "minisearch";

import { linesOf } from "./common.js";

const RUNS = 1000;

/**
 * Runs of one to four Han characters, each with the row that it came from. They are the same in each run.
 * @param {string[]} rows
 */
function runsOf(rows) {
  let seed = 1;
  const below = (/** @type {number} */ bound) => (seed = (seed * 48271) % 0x7fffffff) % bound;
  const runs = [];
  while (runs.length < RUNS) {
    const id = below(rows.length);
    const start = below(rows[id].length);
    const run = /^[一-龥]+/.exec(rows[id].slice(start, start + 1 + below(4)))?.[0];
    if (run) runs.push({ id, run });
  }
  return runs;
}

/** @type {import("./common.js").Measure} */
export async function ranking({ data }) {
  const rows = linesOf(`${data}/retrieval/documents.txt`);
  const questions = linesOf(`${data}/retrieval/queries.tsv`).map((line) => line.split("\t"));
  const intl = new Intl.Segmenter("zh", { granularity: "word" });
  const words = (/** @type {string} */ text) =>
    [...intl.segment(text)].filter((word) => word.isWordLike).map((word) => word.segment);
  const engines = {
    duanci: (await load()).miniSearch({ fields: ["text"] }),
    "`Intl.Segmenter`": { fields: ["text"], tokenize: words },
  };
  const table = [
    ["MiniSearch", "Runs missed", "Typed text not first", "MRR@10", "A question, ms", "Indexing, MB/s", "Index / text"],
  ];
  for (const [name, options] of Object.entries(engines)) {
    const index = new MiniSearch(options);
    let start = performance.now();
    index.addAll(rows.map((text, id) => ({ id, text })));
    const bytes = Buffer.byteLength(rows.join(""));
    const indexing = bytes / 1000 / (performance.now() - start);

    let [missed, misplaced, sum] = [0, 0, 0];
    for (const { id, run } of runsOf(rows)) {
      const found = index.search(run);
      missed += Number(!found.some((row) => row.id === id));
      misplaced += Number(found.length === 0 || !rows[found[0].id].includes(run));
    }
    start = performance.now();
    for (const [line, question] of questions) {
      const rank = index
        .search(question)
        .slice(0, 10)
        .findIndex(({ id }) => id + 1 === Number(line));
      sum += rank < 0 ? 0 : 1 / (rank + 1);
    }
    table.push([
      name,
      ...[missed, misplaced].map((count) => `${((100 * count) / RUNS).toFixed(1)}%`),
      ((100 * sum) / questions.length).toFixed(2),
      ((performance.now() - start) / questions.length).toFixed(1),
      indexing.toFixed(2),
      (Buffer.byteLength(JSON.stringify(index)) / bytes).toFixed(1),
    ]);
  }
  return table;
}
