import assert from "node:assert/strict";
import { after, test } from "node:test";

import { launch, serve } from "./browser.js";

const [browser, server] = await Promise.all([launch(), serve(process.env.PLAYGROUND)]);
after(() => Promise.all([browser.close(), server.close()]));

const MARKUP = '<img src="x" onerror="document.title = 1"><b>北京</b>';

/** Once it is ready, the page may ask for nothing and report no error. */
async function visit(context, options = {}) {
  const page = await browser.newPage({ locale: "en-GB", ...options });
  page.setDefaultTimeout(120_000);
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  await page.goto(server.url);
  await page.locator("#hits li").first().waitFor();
  page.on("request", (request) => request.url().endsWith("icon.svg") || faults.push(request.url()));
  context.after(async () => {
    await page.close();
    assert.deepEqual(faults, []);
  });
  return page;
}

const texts = (page, selector) => page.locator(selector).allTextContents();
const shows = (page, selector, hasText) => page.locator(selector).filter({ hasText }).first().waitFor();

test("it cuts as you type, beside Intl.Segmenter", async (context) => {
  const page = await visit(context);
  await page.getByLabel("Your text").fill("清华大学的云朵裤子鞋");
  assert.equal((await texts(page, "#ours .word"))[0], "清华大学");
  assert.equal((await texts(page, "#theirs .word")).join(""), "清华大学的云朵裤子鞋");
  await page.getByLabel("Your own words").fill("的云，裤子鞋");
  assert.deepEqual((await texts(page, "#ours .differs")).slice(-2), ["的云", "裤子鞋"]);
  assert.ok(!(await texts(page, "#ours .differs")).includes("朵"));
  await shows(page, "#ratio", /\d×/);
  await page.getByText("Fine", { exact: true }).click();
  assert.deepEqual((await texts(page, "#ours .word")).slice(0, 2), ["清华", "大学"]);
  await page.getByLabel("Your own words").fill("长".repeat(70));
  await shows(page, "#words-error", "longer than 64");

  await page.getByLabel("Your text").fill(MARKUP);
  assert.equal(await page.locator("main img").count(), 0);
  assert.equal((await texts(page, "#theirs .word")).join(""), MARKUP);
  await page.getByLabel("Your text").fill("𠮷字".repeat(3000));
  await shows(page, "#summary", "Only the first");
  await page.getByLabel("Your text").fill("");
  await shows(page, "#why-title", "No gap yet");
});

test("a gap is picked by keys or the pointer, and its votes add up", async (context) => {
  const page = await visit(context);
  await page.getByLabel("Your text").fill("我们明天去图书馆");
  await page.getByLabel("Your own words").focus();
  for (const key of ["Tab", "Home", "ArrowRight"]) await page.keyboard.press(key);
  assert.match(await page.getByRole("slider").getAttribute("aria-valuetext"), /^们 \| 明/);
  await shows(page, "#why-title", "Why cut here?");

  await page
    .locator("#ours")
    .getByText("书")
    .click({ position: { x: 2, y: 8 } });
  await shows(page, "#why-title", "Why not cut here?");
  assert.deepEqual(await texts(page, "#ours .selected"), ["书"]);
  const numbers = (await texts(page, "#evidence b")).map((number) => Number(number.replace("−", "-")));
  assert.ok(numbers.at(-1) < 0);
  assert.equal(
    numbers.pop(),
    numbers.reduce((sum, number) => sum + number),
  );
});

test("it searches the notes and a visitor's file", async (context) => {
  const page = await visit(context);
  const query = page.getByLabel("Search as you type");
  for (const chip of await page.locator("#queries button").all()) {
    await chip.click();
    await shows(page, "#hits mark", /./);
  }
  await query.fill("huochez");
  await shows(page, "#hits mark", "火车站");
  await page.getByLabel("Pinyin", { exact: true }).uncheck();
  await shows(page, "#count", /^0 of/);

  const open = (name, buffer) => page.locator("#file").setInputFiles({ name, mimeType: "text/plain", buffer });
  await query.fill("北京");
  await open("<i>.txt", Buffer.from(`\ufeff上海\r\n\r\n${MARKUP}\r\n`));
  await shows(page, "#count", "1 of 2 lines of <i>.txt");
  assert.deepEqual(await texts(page, "#hits li"), [`Line 3${MARKUP}`]);
  assert.equal(await page.locator("main img").count(), 0);

  await open("old.txt", Buffer.from([0xc8, 0xa5, 0xb1, 0xb1, 0xbe, 0xa9]));
  await shows(page, "#file-error", "old.txt is not text in UTF-8");
  await page.getByLabel("The file's encoding").selectOption("gb18030");
  await shows(page, "#hits li", "去北京");
  await page.getByText("Back to the notes").click();
  await shows(page, "#count", "sample notes");
});

test("it fits a phone, in each language", async (context) => {
  const page = await visit(context, {
    locale: "zh-CN",
    viewport: { width: 320, height: 640 },
    hasTouch: true,
    isMobile: true,
  });
  for (const [tag, heading] of [
    ["zh-Hans", "这里为什么"],
    ["en", "Why"],
  ]) {
    assert.equal(await page.locator("html").getAttribute("lang"), tag);
    await page.locator("#ours [data-start]").nth(3).tap();
    await shows(page, "#why-title", heading);
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= 320));
    assert.ok(!(await page.locator("body").textContent()).includes("undefined"));
    await page.locator("#language").tap();
  }
});

test("it says so when the model does not arrive", async () => {
  const page = await browser.newPage({ locale: "en-GB" });
  await page.route("**/small.duanci", (route) => route.fulfill({ status: 404 }));
  await page.goto(server.url);
  await shows(page, "#status", /could not start.*404/);
});
