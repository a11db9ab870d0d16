import assert from "node:assert/strict";
import { test } from "node:test";

import { load } from "duanci";

import { textsOf } from "./common.js";

const duanci = await load();

test("terms have positions and UTF-16 ranges", () => {
  const text = "😀火車站 Wi-Fi";
  const terms = duanci.terms(text).filter(({ start }) => start >= 2);
  assert.deepEqual(
    terms.map((term) => term.text),
    ["火车", "车站", "站", "wifi", "wi", "fi"],
  );
  assert.deepEqual(textsOf(text, terms), ["火車", "車站", "站", "Wi-Fi", "Wi", "Fi"]);
  assert.deepEqual(
    terms.map(({ position }) => position - terms[0].position),
    [0, 1, 2, 3, 3, 3],
  );
  assert.ok(duanci.terms("北", { pinyin: true }).some((term) => term.text === "'bei"));
});

test("a plan has clauses of phrases", () => {
  const plan = duanci.plan("北京的火车站");
  assert.equal(String(plan), "北京 AND 火车 车站");
  assert.deepEqual(plan.clauses[1], [{ terms: ["火车", "车站"], isPrefix: false, tier: "typed" }]);
  assert.equal(plan.typed.terms[1], "京的");
  assert.equal(duanci.plan("猫").clauses[0][0].isPrefix, true);
  assert.ok(duanci.plan("北京的火车站", { form: "any" }).hints.length > 0);
  assert.deepEqual(duanci.plan("").clauses, []);
  assert.equal(String(duanci.with({ stopWords: ["北京"] }).plan("北京火车站")), "火车 车站");
  assert.throws(() => duanci.plan("长".repeat(513)), { code: "too-large" });
  assert.throws(() => duanci.with({ synonyms: "孤单" }), { code: "syntax", message: /line 1/ });
});

test("marks count UTF-16 units, also after a lone surrogate", () => {
  const text = "\ud800𠮷去臺灣和北京";
  const marked = (query, options) => textsOf(text, duanci.plan(query, options).marks(text));
  assert.deepEqual(marked("台湾"), ["臺灣"]);
  assert.deepEqual(marked("beijing"), []);
  assert.deepEqual(marked("beijing", { pinyin: true }), ["北京"]);
  assert.deepEqual(marked("beijin taiwang", { pinyin: true, fuzzy: true }), ["臺灣", "北京"]);
  const long = `${"😀前文".repeat(50)}北京${"后文".repeat(50)}`;
  const { start, end, marks } = duanci.plan("北京").excerpt(long, 10);
  assert.deepEqual(marks, [{ start: 200, end: 202 }]);
  assert.ok(start > 180 && start < 200 && end > 202 && end < 220);
});

test("a ranker puts the typed text first, and weighs columns", () => {
  const score = duanci.plan("时间管理").ranker();
  assert.ok(score("谈时间管理") > score("管理好你的时间") && score("管理好你的时间") >= 1 && score("时间") < 1);
  const weighed = duanci.plan("北京").ranker({ weights: [5, 1] });
  assert.ok(weighed("北京", "上海") > weighed("上海", "北京"));
  const rare = duanci
    .plan("北京 上海", { form: "any" })
    .ranker({ rows: 100, matching: ({ terms }) => (terms[0] === "北京" ? 90 : 1) });
  assert.ok(rare("上海") > rare("北京"));
});
