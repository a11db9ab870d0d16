// main.js COMMAND DATA [MEASURE]... prints a table for each measure. run.sh runs it.

import { ranking } from "./ranking.js";
import { size, speed, start, tokens } from "./cutting.js";

const measures = { tokens, speed, size, start, ranking };
const [command, data, ...chosen] = process.argv.slice(2);

for (const name of chosen.length > 0 ? chosen : Object.keys(measures)) {
  const [head, ...rows] = await measures[/** @type {keyof typeof measures} */ (name)]({ command, data });
  for (const row of [head, head.map(() => "---"), ...rows]) console.log(`| ${row.join(" | ")} |`);
  console.log();
}
