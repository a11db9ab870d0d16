import assert from "node:assert/strict";
import { test } from "node:test";

import * as orama from "@orama/orama";
import { load } from "duanci";
import MiniSearch from "minisearch";

import { casesOf, seeded } from "./common.js";

const duanci = await load();

function miniSearch(rows, options) {
  const index = new MiniSearch(options);
  index.addAll(rows.map((text, id) => ({ id, text })));
  return (query, settings) => index.search(query, settings).map(({ id }) => id);
}

function oramaSearch(rows, options) {
  const db = orama.create({ schema: { text: "string" }, ...options });
  rows.forEach((text, id) => orama.insert(db, { id: `${id}`, text }));
  return (term, settings) =>
    orama.search(db, { term, limit: rows.length, ...settings }).hits.map(({ id }) => Number(id));
}

const withSettings = (search, settings) => (query) => search(query, settings);
const ownMiniSearch = (rows, { pinyin, own = duanci, ...rest } = {}) =>
  miniSearch(rows, own.miniSearch({ fields: ["text"], pinyin, ...rest }));
const ownOrama = (rows, { pinyin, own = duanci } = {}) => oramaSearch(rows, { plugins: [own.orama({ pinyin })] });

const NEED_ALL = {
  "MiniSearch with AND": (...given) => withSettings(ownMiniSearch(...given), { combineWith: "AND" }),
  "MiniSearch with AND and a filter": (...given) =>
    withSettings(ownMiniSearch(...given), { combineWith: "AND", filter: () => true }),
  "Orama with a threshold of 0": (...given) => withSettings(ownOrama(...given), { threshold: 0 }),
};
const RANKING = {
  ...NEED_ALL,
  MiniSearch: ownMiniSearch,
  "MiniSearch with VitePress's settings": (...given) =>
    withSettings(ownMiniSearch(...given), { prefix: true, fuzzy: 0.2 }),
  Orama: ownOrama,
};
const FINDING = {
  ...RANKING,
  "MiniSearch with no stored text": (rows) => miniSearch(rows, { fields: ["text"], ...duanci.miniSearch() }),
  "Orama's tokenizer alone": (rows) => oramaSearch(rows, { components: { tokenizer: duanci.oramaTokenizer() } }),
};

const below = seeded(3);
const PIECES = ["北京", "大学", "生", "的", "火车站", "了", "中华人民", "和", "𠮷", "时间", "管理", "，", "3", "App"];
const ROWS = Array.from({ length: 30 }, () =>
  Array.from({ length: 1 + below(12) }, () => PIECES[below(PIECES.length)]).join(""),
);
const RUNS = new Set(
  ROWS.flatMap((row) => row.match(/\p{sc=Han}+/gu) ?? []).flatMap((run) =>
    [...run].flatMap((_, start, all) => [1, 2, 3, 5].map((length) => all.slice(start, start + length).join(""))),
  ),
);

for (const [name, open] of Object.entries(FINDING)) {
  test(`${name} misses no run${name in RANKING ? ", and has the typed text first" : ""}`, () => {
    const search = open(ROWS);
    for (const run of RUNS) {
      const having = ROWS.flatMap((row, id) => (row.includes(run) ? [id] : []));
      const found =
        name in RANKING ? search(run).slice(0, having.length) : search(run).filter((id) => having.includes(id));
      assert.deepEqual(
        found.sort((a, b) => a - b),
        having,
        run,
      );
    }
    assert.deepEqual(search("鲸鱼"), []);
    assert.deepEqual(search("\ud800ﷺ".repeat(600)), []);
  });
}

for (const [name, open] of Object.entries(RANKING)) {
  test(`${name} ranks by the text, not by its pairs`, () => {
    const long = `${"这一段很长，说了许多别的事情。".repeat(20)}最后谈到时间管理`;
    assert.equal(open(["时间，间管，管理", "管理时间，管理时间", long])("时间管理")[0], 2);
    assert.deepEqual(open(["中华人民", "海外华人"])("华人"), [1, 0]);
    const search = open(["京东在北边", "去北京", "Beijing"], { pinyin: true });
    assert.deepEqual(search("beijing"), [2, 1]);
  });
}

for (const [name, open] of Object.entries(NEED_ALL)) {
  test(`${name} meets the cases of the other engines`, () => {
    for (const { rows, query, finds, omits, first, pinyin, synonyms } of casesOf("search").filter(({ rows }) => rows)) {
      const found = open(rows, { pinyin, own: duanci.with({ synonyms }) })(query);
      assert.ok(
        finds.every((id) => found.includes(id)) && !omits.some((id) => found.includes(id)),
        `${query}: ${found}`,
      );
      if (first !== undefined) assert.equal(found[0], first, query);
    }
  });
}

test("MiniSearch keeps its own features", () => {
  const options = duanci.miniSearch({
    fields: ["title", "text"],
    storeFields: ["kind"],
    searchOptions: { boost: { title: 5 }, prefix: true, fuzzy: 0.2, filter: ({ kind }) => kind !== "draft" },
  });
  const documents = [
    { id: 1, title: "笔记", text: "北京的database" },
    { id: 2, title: "北京", text: "上海的火车站" },
    { id: 3, title: "北京", kind: "draft" },
  ];
  const built = new MiniSearch(options);
  built.addAll(documents);
  const index = MiniSearch.loadJSON(JSON.stringify(built), options);
  const found = (...query) => index.search(...query).map(({ id }) => id);
  assert.deepEqual(found("北京"), [2, 1]);
  assert.deepEqual(found("北京", { fields: ["text"] }), [1]);
  assert.deepEqual([found("datab"), found("databese")], [[1], [1]]);
  assert.deepEqual(found({ combineWith: "AND_NOT", queries: ["北京", "火车站"] }), [1]);
  assert.deepEqual(
    found({ combineWith: "AND", queries: ["北京", { combineWith: "OR", queries: ["鲸鱼", "车站"] }] }),
    [2],
  );
  assert.deepEqual(found(MiniSearch.wildcard).sort(), [1, 2]);
  index.remove(documents[1]);
  assert.deepEqual(found("北京"), [1]);
});

test("Orama keeps its own features", () => {
  const open = () =>
    orama.create({
      schema: { title: "string", tags: "string[]", meta: { kind: "string" } },
      plugins: [duanci.orama()],
    });
  const [built, db] = [open(), open()];
  orama.insert(built, { id: "a", title: "北京的database", tags: ["旅行"], meta: { kind: "科技" } });
  orama.insert(built, { id: "b", title: "上海", tags: ["高铁", "北京"], meta: { kind: "技术" } });
  orama.load(db, JSON.parse(JSON.stringify(orama.save(built))));
  const found = (settings) => orama.search(db, settings).hits.map(({ id }) => id);
  assert.deepEqual(found({ term: "北京", boost: { title: 50 } }), ["a", "b"]);
  assert.deepEqual(found({ term: "北京", boost: { tags: 50 } }), ["b", "a"]);
  assert.deepEqual(found({ term: "北京", properties: ["tags"] }), ["b"]);
  assert.deepEqual(found({ term: "北京", where: { "meta.kind": "科技" } }), ["a"]);
  assert.deepEqual(
    [found({ term: "技术" }), found({ term: "datab" }), found({ term: "databese", tolerance: 1 })],
    [["b"], ["a"], ["a"]],
  );
  assert.deepEqual([found({ term: "北京 高铁" }), found({ term: "北京 高铁", threshold: 0 })], [["b", "a"], ["b"]]);
  assert.equal(found({ term: "" }).length, 2);
  orama.remove(db, "b");
  assert.deepEqual(found({ term: "北京" }), ["a"]);
});
