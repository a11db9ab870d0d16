/**
 * Each imports its package and gives its `cut`. Both jiebas use their HMM, as jieba does by default.
 * @type {Record<string, () => Promise<(text: string) => string[]>>}
 */
export const CUTTERS = {
  async duanci() {
    const duanci = await (await import("duanci")).load();
    return (text) => duanci.cut(text);
  },
  async "@node-rs/jieba"() {
    const [{ Jieba }, { dict }] = [await import("@node-rs/jieba"), await import("@node-rs/jieba/dict.js")];
    const jieba = Jieba.withDict(dict);
    return (text) => jieba.cut(text, true);
  },
  async "jieba-wasm"() {
    const { cut } = await import("jieba-wasm");
    return (text) => cut(text, true);
  },
};
