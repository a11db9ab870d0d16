import { load } from "duanci";
import MiniSearch from "minisearch";

const duanci = await load({ maxMemory: 16 << 20 });
let failure;
try {
  duanci.cut("字".repeat(4_000_000));
} catch (error) {
  failure = error.code;
}
const saved = await (await fetch(new URL("./index.json", import.meta.url))).text();
const index = MiniSearch.loadJSON(saved, duanci.miniSearch({ fields: ["text"], pinyin: true }));
const found = ["车站", "beijing"].map((query) => index.search(query).map(({ id }) => id));
globalThis.fromPage = { failure, words: duanci.cut("我们明天去图书馆"), found };
