import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { Worker } from "node:worker_threads";
import { once } from "node:events";

import { DuanciError, load } from "duanci";

import { SMALL, command, inCheckout, seeded, textsOf } from "./common.js";

const duanci = await load();
const MODES = ["default", "fine", "search"];
const PIECES = [
  "我们",
  "中华人民共和国",
  "圖書館",
  "a",
  "Wi-Fi",
  "3.5%",
  " ",
  "。",
  "é",
  "𠮷",
  "👨‍👩‍👧",
  "\u200b",
  "\ufeff",
  "www.a.cn",
];

function mixedTexts(pieces, count) {
  const below = seeded(7);
  return Array.from({ length: count }, () =>
    Array.from({ length: 1 + below(40) }, () => pieces[below(pieces.length)]).join(""),
  );
}

function assertSameAsCommand(own, flags, lines) {
  for (const mode of MODES) {
    const output = command(
      ["segment", ...flags, "--mode", mode, "--format", "jsonl", "--offsets", "utf16"],
      lines.join("\n"),
    );
    const expected = output
      .trimEnd()
      .split("\n")
      .map((line) => JSON.parse(line));
    assert.equal(expected.length, lines.length);
    const inUtf16 = ({
      text,
      utf16_start: start,
      utf16_end: end,
      kind,
      position,
      position_length: positionLength,
    }) => ({ text, start, end, kind, position, positionLength });
    lines.forEach((line, at) => {
      assert.deepEqual(own.tokenize(line, { mode }), expected[at].map(inUtf16), line);
      assert.deepEqual(
        own.cut(line, { mode }),
        expected[at].map(({ text }) => text),
        line,
      );
    });
  }
}

test("words", () => {
  assert.deepEqual(duanci.cut("我们明天去图书馆"), ["我们", "明天", "去", "图书馆"]);
  assert.deepEqual(duanci.cut(""), []);
  assert.deepEqual(duanci.cut("你好， 世界", { dropSpace: true, dropPunctuation: true }), ["你好", "世界"]);
  const terse = duanci.with({ dropSpace: true });
  assert.deepEqual(terse.cut("a b"), ["a", "b"]);
  assert.deepEqual(terse.cut("a b", { dropSpace: false }), ["a", " ", "b"]);
  assert.notEqual(terse.fingerprint, duanci.fingerprint);
  const [whole] = duanci.tokenize("清华大学", { mode: "search" });
  assert.deepEqual(whole, { text: "清华大学", start: 0, end: 4, kind: "word", position: 0, positionLength: 2 });
});

test("the tokens are the command's", () => {
  const varied = readFileSync(inCheckout("tests/fixtures/v2/varied/segment-ngram.txt"), "utf8").replaceAll(" ", "");
  const lines = [...varied.split(/[\r\n]+/), ...mixedTexts(PIECES, 200)].filter(Boolean);
  assertSameAsCommand(duanci, ["--model", SMALL], lines);
});

test("any string is cut, and its words spell it", () => {
  for (const text of [...mixedTexts([...PIECES, "\ud800", "\udc00", "\0", "\r\n"], 500), "中文𠮷".repeat(50_000)]) {
    const words = duanci.cut(text);
    assert.equal(words.join(""), text);
    assert.ok(
      words.every(
        (word, at) => word !== "" && !(/[\ud800-\udbff]$/.test(word) && /^[\udc00-\udfff]/.test(words[at + 1])),
      ),
    );
    assert.deepEqual(
      words.map((word) => word.toWellFormed()),
      duanci.cut(text.toWellFormed()),
    );
  }
});

test("a wrong argument is named", () => {
  assert.throws(() => duanci.cut(null), { name: "TypeError", message: /not null/ });
  assert.throws(() => duanci.cut("字", true), { name: "TypeError", message: /options/ });
  assert.throws(() => duanci.cut("字", { mode: "full" }), { name: "RangeError", message: /"full".*fine/ });
  assert.throws(() => duanci.with({ dictionaries: "云朵裤" }), /must be an array/);
});

test("user words come as a list, a text, bytes or a compiled file", () => {
  const text = "买云朵裤子鞋";
  assert.ok(!duanci.cut(text).includes("裤子鞋"));
  writeFileSync("words.txt", "裤子鞋 10 n\n");
  command(["compile", "--out", "words.duanci", "words.txt"]);
  const gbk = duanci.dictionary(Uint8Array.of(0xbf, 0xe3, 0xd7, 0xd3, 0xd0, 0xac), { encoding: "gb18030" });
  for (const source of [
    ["裤子鞋"],
    new Set(["裤子鞋"]),
    "\ufeff裤子鞋,3\r\n",
    readFileSync("words.txt"),
    readFileSync("words.duanci"),
    gbk,
  ]) {
    assert.ok(
      duanci
        .with({ dictionaries: [source] })
        .cut(text)
        .includes("裤子鞋"),
    );
  }
  const entries = [
    { word: "图书馆", split: ["图书", "馆"] },
    { word: "明天", forbid: true },
    { word: "们明", force: true },
  ];
  assert.deepEqual(duanci.with({ dictionaries: [entries.slice(0, 2)] }).cut("明天去图书馆"), [
    "明",
    "天",
    "去",
    "图书",
    "馆",
  ]);
  assert.ok(
    duanci
      .with({ dictionaries: [entries] })
      .cut("我们明天")
      .includes("们明"),
  );
  assert.equal(duanci.dictionary(entries).size, 3);
  assert.equal(duanci.dictionary([]).size, 0);
});

test("a bad dictionary names its fault", async () => {
  const damaged = `云朵裤\n${"长".repeat(70)}\n`;
  assert.throws(() => duanci.dictionary(damaged), { code: "syntax", message: /line 2/ });
  assert.match(duanci.dictionary(damaged, { lenient: true }).warnings.join(), /line 2/);
  assert.throws(() => duanci.dictionary(["好", ""]), { code: "argument", message: /entry 1: the word is empty/ });
  assert.throws(() => duanci.dictionary([{ word: "你好", split: ["你", "们"] }]), /do not spell/);
  assert.throws(() => duanci.dictionary(Uint8Array.of(0xbf, 0xe3)), /name its encoding/);
  assert.throws(() => duanci.dictionary(readFileSync(SMALL)), /this is a model/);
  const foreign = (await load()).dictionary(["云朵裤"]);
  assert.throws(() => duanci.with({ dictionaries: [foreign] }), /another load/);
});

test("a model comes from bytes, a path or a URL", async (context) => {
  const path = inCheckout("tests/fixtures/v2/segment-ngram.duanci");
  const bytes = readFileSync(path);
  const server = createServer((request, response) =>
    response.writeHead(request.url === "/model" ? 200 : 404).end(bytes),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  context.after(() => server.close().closeAllConnections());
  const origin = `http://127.0.0.1:${server.address().port}`;

  const first = await load({ model: bytes });
  assertSameAsCommand(first, ["--model", path], mixedTexts(PIECES, 50));
  assert.notEqual(first.fingerprint, duanci.fingerprint);
  for (const model of [path, pathToFileURL(path), `${origin}/model`, new Uint8Array(bytes).buffer]) {
    assert.equal((await load({ model })).fingerprint, first.fingerprint);
  }
  await assert.rejects(load({ model: `${origin}/none` }), { code: "io", message: /none: HTTP status 404/ });
});

test("a bad model is refused with its cause", async () => {
  const bytes = readFileSync(SMALL);
  await assert.rejects(load({ model: "missing.duanci" }), { code: "io", message: /missing\.duanci/ });
  await assert.rejects(load({ model: "package.json" }), {
    code: "damaged",
    message: /package\.json: not a duanci model/,
  });
  await assert.rejects(load({ model: bytes.subarray(0, 5000) }), /truncated/);
  await assert.rejects(load({ model: Buffer.from(bytes).fill(7, 500_000, 500_100) }), DuanciError);
  await assert.rejects(load({ model: inCheckout("tests/fixtures/v2/segment-perceptron.duanci") }), {
    code: "unsupported",
  });
  await assert.rejects(load({ wasm: bytes }), /is not duanci\.wasm/);
});

test("each gap's votes explain its cut", () => {
  const text = "𠮷先生明天去图书馆，3.5元";
  const gaps = duanci.explain(text);
  const starts = duanci.tokenize(text).map(({ start }) => start);
  assert.deepEqual(
    gaps.filter(({ isCut }) => isCut).map(({ offset }) => offset),
    starts.slice(1),
  );
  for (const { decider, isCut, score } of gaps) assert.ok(decider !== "model" || isCut === score >= 0);
  assert.ok(textsOf(text, gaps.find(({ offset }) => offset === 5).evidence).includes("明天"));
  const forced = duanci.with({ dictionaries: [[{ word: "天去", force: true }]] }).explain(text);
  assert.deepEqual(forced.find(({ offset }) => offset === 6).word, { start: 5, end: 7 });
  assert.match(duanci.explain("用 Rust")[0].rule, /spaces/);
});

test("Segmenter has the shape of Intl's", () => {
  const options = { granularity: "word" };
  const [ours, theirs] = [duanci.Segmenter, Intl.Segmenter].map((Segmenter) => new Segmenter("zh-CN", options));
  assert.deepEqual(ours.resolvedOptions(), theirs.resolvedOptions());
  const text = "我们 use 12，😀";
  const [own, native] = [ours.segment(text), theirs.segment(text)];
  assert.deepEqual([...own, ...own], [...native, ...native]);
  for (const index of [undefined, NaN, -1, 1.5, "3", ...Array(text.length + 1).keys()]) {
    assert.deepEqual(own.containing(index), native.containing(index), `at ${index}`);
  }
  assert.equal([...new duanci.Segmenter().segment("我们")].length, 2);
  const { Segmenter } = duanci.with({ mode: "search", dropSpace: true, dictionaries: [["云朵裤"]] });
  assert.deepEqual(
    Array.from(new Segmenter("zh", options).segment("云朵裤 "), ({ segment }) => segment),
    ["云朵裤", " "],
  );
});

test("it works in a worker thread", async () => {
  const code = `import("duanci").then(async ({ load }) => require("node:worker_threads").parentPort.postMessage((await load()).cut("去北京")))`;
  assert.deepEqual(await once(new Worker(code, { eval: true, execArgv: [] }), "message"), [["去", "北京"]]);
});
