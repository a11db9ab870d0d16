import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { gzipSync } from "node:zlib";

const read = (file) => readFileSync(`node_modules/duanci/${file}`);

test("installing it runs nothing and brings nothing", () => {
  const { scripts, dependencies } = JSON.parse(read("package.json"));
  assert.deepEqual([scripts, dependencies], [undefined, undefined]);
});

test("a page downloads at most 1.5 MB, with none of the encodings' tables", () => {
  const bytes = ["web.js", "duanci.wasm", "small.duanci"].reduce((sum, file) => sum + gzipSync(read(file)).length, 0);
  assert.ok(bytes <= 1_500_000, `${bytes} bytes`);
  assert.ok(!read("duanci.wasm").includes("Shift_JIS"));
});

test("its types serve a user's program", () => {
  const flags = [
    "--noEmit",
    "--strict",
    "--target",
    "es2022",
    "--module",
    "nodenext",
    "--types",
    "node",
    "--skipLibCheck",
  ];
  const { status, stdout } = spawnSync("../node_modules/.bin/tsc", [...flags, "usage.ts"], { encoding: "utf8" });
  assert.equal(status, 0, stdout);
});

test("the guide's examples give what they say", async () => {
  const blocks = Array.from(`${read("README.md")}`.matchAll(/^```js\n(.*?)^```/gms), ([, code]) => code);
  const program = blocks.join("").replace(/^(.*); \/\/ (.*)$/gm, "assert.deepEqual($1, $2);");
  assert.match(program, /deepEqual/);
  writeFileSync("guide.js", `import assert from "node:assert/strict";\n${program}`);
  await import("./guide.js");
});
