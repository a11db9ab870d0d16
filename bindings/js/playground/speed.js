import { pause } from "./dom.js";

/** The browser optimises both sides while they run, so the first rounds are slow. */
const ROUNDS = 16;
const ROUND_MS = 12;
/** Of a longer text, only the start is timed, so that the slower side does not hold up the page. */
const MOST_CHARACTERS = 20_000;

/**
 * Each cutter's best speed in MB/s of UTF-8, a line a call. They take turns. It gives nothing if it is called off.
 * @param {string} text
 * @param {((line: string) => unknown[])[]} cutters
 * @param {AbortSignal} signal
 */
export async function race(text, cutters, signal) {
  const lines = text.slice(0, MOST_CHARACTERS).split("\n").filter(Boolean);
  const bytes = new TextEncoder().encode(lines.join("")).length;
  if (bytes === 0) return undefined;
  // Reading the clock costs as much as cutting a short line.
  const repeats = Math.ceil(4000 / bytes);
  const best = cutters.map(() => 0);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [side, cut] of cutters.entries()) {
      await pause(ROUND_MS);
      if (signal.aborted) return undefined;
      const start = performance.now();
      let [passes, took] = [0, 0];
      for (; took < ROUND_MS; took = performance.now() - start, passes += repeats) {
        for (let repeat = 0; repeat < repeats; repeat++) for (const line of lines) cut(line);
      }
      best[side] = Math.max(best[side], (bytes * passes) / took / 1000);
    }
  }
  return best;
}
