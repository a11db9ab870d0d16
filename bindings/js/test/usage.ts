// What a user's compiler must accept, and refuse.

import { create } from "@orama/orama";
import { DuanciError, load, type Duanci, type Range, type Token } from "duanci";
import MiniSearch from "minisearch";

const duanci: Duanci = await load({ model: new URL("file:///model.duanci"), dictionaries: [["云朵裤"]] });
export const words: string[] = duanci.cut("字", { mode: "search" });
export const tokens: Token[] = duanci.with({ dropSpace: true }).tokenize("字");
export const marks: Range[] = duanci.plan("zi", { pinyin: true }).marks("字");
export const score: number = duanci.plan("字").ranker()("字");
export const size: number = duanci.dictionary("云朵裤").size;
export const segmenter: Intl.Segmenter = new duanci.Segmenter("zh", { granularity: "word" });
export const isMemory = (error: unknown) => error instanceof DuanciError && error.code === "memory";
new MiniSearch(duanci.miniSearch({ fields: ["text"], pinyin: true, searchOptions: { prefix: true } }));
new MiniSearch({ fields: ["text"], ...duanci.miniSearch() });
create({ schema: { text: "string" }, plugins: [duanci.orama()] });
create({ schema: { text: "string" }, components: { tokenizer: duanci.oramaTokenizer() } });

// @ts-expect-error There is no such mode.
duanci.cut("字", { mode: "full" });
