import assert from "node:assert/strict";
import { test } from "node:test";
import { setImmediate } from "node:timers/promises";

import { load } from "duanci";

const maxMemory = 8 << 20;
const WORDS = Array.from({ length: 3000 }, (_, at) => String.fromCharCode(0x4e00 + at, 0x5e00 + at, 0x6e00 + at)).join(
  "\n",
);

/** Counts the instances that are started, since a restart would hide a leak. */
function countInstances(context) {
  return context.mock.method(WebAssembly, "Instance").mock;
}

test("running out of memory throws, and every object works afterwards", async () => {
  const plain = await load({ maxMemory });
  const dictionary = plain.dictionary([{ word: "们明", force: true }]);
  const duanci = plain.with({ dictionaries: [dictionary], synonyms: ["土豆, 马铃薯"] });
  dictionary.free();
  const plan = duanci.plan("土豆");
  const score = plan.ranker();
  const state = () => [
    duanci.cut("我们明天"),
    plain.cut("我们明天"),
    plan.marks("炒马铃薯"),
    score("炒马铃薯"),
    duanci.fingerprint,
  ];
  const before = state();
  const jobs = [
    (text) => duanci.cut(text),
    (text) => duanci.tokenize(text, { mode: "search" }),
    (text) => duanci.terms(text, { pinyin: true }),
    (text) => plan.marks(text),
    (text) => score(text),
    (text) => duanci.dictionary(text.replaceAll("。", "\n")),
  ];
  // The first fails while the text is worked on, and the second before it is copied in.
  for (const text of ["土豆。".repeat(200_000), "土豆。".repeat(2_000_000)]) {
    for (const job of jobs) {
      assert.throws(() => job(text), { name: "DuanciError", code: "memory" }, `${job}`);
      assert.deepEqual(state(), before);
    }
  }
});

test("what is freed makes room", async (context) => {
  const duanci = await load({ maxMemory });
  const instances = countInstances(context);
  assert.throws(() => Array.from({ length: 120 }, () => duanci.dictionary(WORDS)), { code: "memory" });
  for (let round = 0; round < 120; round++) duanci.with({ dictionaries: [WORDS] }).free();
  assert.equal(instances.callCount(), 1);
});

test("what is forgotten makes room", async (context) => {
  const duanci = await load({ maxMemory });
  const instances = countInstances(context);
  for (let round = 0; round < 120; round++) {
    duanci.with({ dictionaries: [WORDS] });
    if (round % 10 === 0) await setImmediate(globalThis.gc());
  }
  assert.equal(instances.callCount(), 0);
});

test("a loop of queries keeps no plans, and an old one still works", async () => {
  const duanci = await load({ maxMemory });
  const first = duanci.plan("北京");
  for (let round = 0; round < 3000; round++) duanci.plan(`第${round}次去图书馆借关于数据库的书`).ranker()("图书馆");
  assert.deepEqual(first.marks("去北京"), [{ start: 1, end: 3 }]);
});

test("a freed object says so, and those made from it live on", async () => {
  const duanci = await load();
  const [other, dictionary] = [duanci.with({ mode: "fine" }), duanci.dictionary(["云朵裤"])];
  for (const object of [duanci, dictionary]) {
    object.free();
    object[Symbol.dispose]();
  }
  assert.throws(() => duanci.cut("字"), { code: "freed" });
  assert.throws(() => other.with({ dictionaries: [dictionary] }), { code: "freed" });
  assert.deepEqual(other.cut("清华大学"), ["清华", "大学"]);
  assert.deepEqual(other.with({ mode: "default" }).cut("清华大学"), ["清华大学"]);
});
