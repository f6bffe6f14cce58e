// Practice marks an answer as `tac2jvm mark` does, and a link hands an exercise out.

import assert from "node:assert/strict";
import { test } from "node:test";
import { SETTLED, onPlayground, settle } from "./playground.js";

/** @import { Page } from "playwright-core" */

const EXERCISE = {
  source: "if (a < b) x = a * 2;",
  section: "practice",
  options: { "--as": "tac" },
  task: "Translate <b>this</b>.",
};

/**
 * @param {Page} page
 * @param {string} answer
 */
async function write(page, answer) {
  await page.click("#answer .cm-content");
  await page.keyboard.press("Control+a");
  await settle(page, () => page.keyboard.insertText(answer));
}

test("the verdict stands at its line, and follows each edit", () =>
  onPlayground(EXERCISE, async (page) => {
    assert.equal(await page.isVisible("#verdict"), false);
    await write(page, "if a >= b goto L\nx = a * 3\nL:");
    assert.match(await page.innerText("#verdict"), /^wrong in line 2: `x = a \* 3`/);
    assert.match(await page.innerText("#verdict"), /input: +a=-1 b=0\n.*x = -2\n.*x = -3/);
    assert.equal(await page.innerText("#answer .fault"), "x = a * 3");
    assert.match((await page.getAttribute("#answer .fault", "data-note")) ?? "", /computes/);
    await write(page, "if a >= b goto L\nx = a + a\nL:");
    assert.match(await page.innerText("#verdict"), /^equivalent: /);
    assert.equal(await page.locator("#answer .fault").count(), 0);
  }));

test("the key is not in the page until it is asked for", () =>
  onPlayground(EXERCISE, async (page) => {
    assert.doesNotMatch((await page.textContent("main")) ?? "", /t1 = a \* 2/);
    await settle(page, () => page.click("#reveal"));
    assert.match(await page.innerText("#key pre"), /if a < b goto L1\n[^]*t1 = a \* 2/);
    await settle(page, () => page.click("#reveal"));
    assert.doesNotMatch((await page.textContent("main")) ?? "", /t1 = a \* 2/);
  }));

test("a link that is handed out has the exercise, and neither the answer nor the key", () =>
  onPlayground({ ...EXERCISE, answer: "x = 12345" }, async (page) => {
    await settle(page, () => page.click("#reveal"));
    await page.click("#hand-out");
    const address = await page.inputValue("#handout");
    await page.goto("about:blank");
    await page.goto(address);
    await page.waitForSelector(SETTLED);
    assert.equal(await page.innerText("#editor .cm-line"), EXERCISE.source);
    assert.equal(await page.inputValue("#task"), EXERCISE.task);
    assert.equal(await page.inputValue("#practice [name='--as']"), "tac");
    assert.doesNotMatch(await page.innerText("#practice"), /12345|t1 = /);
  }));

test("an answer outlasts a reload, and sets are marked too", () =>
  onPlayground({ source: "a < b || c < d", section: "practice" }, async (page) => {
    await write(page, "truelist = {100, 102}\nfalselist = {101}");
    await page.reload();
    await page.waitForSelector(SETTLED);
    assert.match(await page.innerText("#verdict"), /^wrong in line 2: falselist lacks 103/);
  }));

test("no verdict stays while the source has an error", () =>
  onPlayground({ ...EXERCISE, source: "x = 1;", answer: "x = 1" }, async (page) => {
    assert.match(await page.innerText("#verdict"), /^same: /);
    await page.click("#editor .cm-content");
    await settle(page, () => page.keyboard.insertText("("));
    assert.equal(await page.isVisible("#verdict"), false);
  }));
