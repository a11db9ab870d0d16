// first.js PACKAGE prints the milliseconds from its import to its first result, in a fresh process.

import { CUTTERS } from "./cutters.js";

const start = performance.now();
const cut = await CUTTERS[process.argv[2]]();
cut("我们明天去图书馆");
const took = performance.now() - start;
console.log(String(took));
