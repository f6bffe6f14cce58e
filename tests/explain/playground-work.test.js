// The playground keeps the user's work, and shows what is true of it.

import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { inBrowser, press, texts } from "./browser.js";
import {
  SETTLED,
  downloaded,
  file,
  native,
  onPlayground,
  replaceProgram,
  settle,
} from "./playground.js";

/** @import { Page } from "playwright-core" */

const TWO = "int f(int n) { while (n > 9) n--; return n; }\nint main() { return f(2) + 1; }";

/** @param {Page} page */
const firstLine = (page) => page.innerText("#editor .cm-line");

/**
 * @param {Page} page
 * @param {string} text
 */
async function pointAtInEditor(page, text) {
  const { x, y } = await page.$eval(
    "#editor .cm-content",
    (content, wanted) => {
      const walker = document.createTreeWalker(content, NodeFilter.SHOW_TEXT);
      while (walker.nextNode() && !walker.currentNode.textContent?.includes(wanted));
      const range = new Range();
      const at = walker.currentNode.textContent?.indexOf(wanted) ?? 0;
      range.setStart(walker.currentNode, at);
      range.setEnd(walker.currentNode, at + 1);
      const box = range.getBoundingClientRect();
      return { x: box.left + box.width / 2, y: box.top + box.height / 2 };
    },
    text,
  );
  await page.mouse.move(x, y);
}

test("Back returns from an example, and an arrow on the closed menu picks none", () =>
  onPlayground({}, async (page) => {
    await replaceProgram(page, "mine = 1;");
    await page.focus("#examples");
    await press(page, "ArrowDown", "Escape", "g", "Escape");
    assert.equal(await firstLine(page), "mine = 1;");
    await settle(page, () => page.selectOption("#examples", "0"));
    assert.equal(await firstLine(page), "s = 0;");
    await settle(page, () => page.goBack());
    assert.equal(await firstLine(page), "mine = 1;");
    await settle(page, () => page.goForward());
    assert.equal(await firstLine(page), "s = 0;");
  }));

test("a reload keeps the last key, and a program that is too long for a link", () =>
  onPlayground({ source: "x = 1" }, async (page) => {
    await page.click("#editor .cm-content");
    await page.keyboard.type("23");
    await settle(page, () => page.reload());
    assert.equal(await firstLine(page), "x = 123");
    const comments = randomBytes(120_000).toString("hex").replace(/.{80}/g, "//$&\n");
    await replaceProgram(page, `y = 2;\n${comments}`);
    await page.click("#link");
    assert.match(await page.innerText("#status"), /too long for a link/);
    await settle(page, () => page.reload());
    assert.equal(await firstLine(page), "y = 2;");
  }));

test("a link carries the function, the picture, the form and the step", async () => {
  let hash = "";
  await onPlayground({ source: TWO }, async (page) => {
    await page.selectOption("#function", "f");
    await page.check("[value=triples]");
    await settle(page, () => page.click("[data-tab=backpatching]"));
    await press(page, "ArrowRight", "ArrowRight");
    await settle(page, () => page.click("[data-tab=pictures]"));
    await page.check("[value=cfg]");
    await page.click("#link");
    hash = await page.evaluate(() => location.hash);
  });
  await inBrowser({ file, ready: SETTLED, hash }, async (page) => {
    assert.match((await texts(page, ".picture")).join(), /B1.*n > 9/);
    await settle(page, () => page.click("[data-tab=backpatching]"));
    assert.match((await texts(page, ".stepper output"))[0], /^2 \//);
    await settle(page, () => page.click("[data-tab=translation]"));
    assert.equal(await page.isChecked("[value=triples]"), true);
  });
});

test("an option outlasts a view that has no use for it, and shows while it is set", () => {
  const [source, options] = ["if (a < b) x = 1;", { "--start": "100", "--lang": "c" }];
  return onPlayground({ source, section: "views", options }, async (page) => {
    await settle(page, () => page.selectOption("#view", "tokens"));
    assert.equal(await page.locator("#problems li").count(), 0);
    await settle(page, () => page.selectOption("#view", "tac"));
    assert.match(await page.innerText("#views pre"), /^100: /);
    await replaceProgram(page, "program p; begin writeln(1) end.");
    assert.notEqual(await page.locator("#problems .error").count(), 0);
    await settle(page, () => page.click("#given :text('--lang c')"));
    assert.equal(await page.locator("#problems li").count(), 0);
  });
});

test("Save is of the text as it is, and its refusal does not stay under the editor", () =>
  onPlayground({ source: "x = 1;", section: "views" }, async (page) => {
    let downloads = 0;
    page.on("download", () => downloads++);
    await replaceProgram(page, "x = ;");
    await page.click("#save");
    await page.waitForSelector("#status:text('Nothing was saved')");
    await replaceProgram(page, "x = f(2);");
    await page.click("#jar");
    await page.waitForSelector("#status:text('Nothing was saved')");
    assert.deepEqual([downloads, await page.locator("#problems li").count()], [0, 0]);
    const saved = readFileSync(await downloaded(page, "#save"), "utf8");
    assert.equal(saved, native("show", "tac", "-e", "x = f(2);"));
  }));

test("a misspelt `main` gets a warning", () =>
  onPlayground({ source: "int mian() { return 0; }" }, async (page) => {
    assert.match(await page.innerText("#problems"), /warning: .*no `main`[^]*`mian`/);
    await downloaded(page, "#jar");
    assert.match(await page.innerText("#status"), /See the warning/);
  }));

test("pointing at the editor lights the code, on every route", () =>
  onPlayground({ source: "a = b * c + d;" }, async (page) => {
    await pointAtInEditor(page, "*");
    assert.deepEqual(await texts(page, ".three-address .lit .text"), ["t1 = b * c"]);
    await settle(page, () => page.check("[value=tac]"));
    await pointAtInEditor(page, "d");
    assert.deepEqual(await texts(page, ".three-address .part .text"), ["t2 = t1 + d"]);
    assert.match(await page.innerText("#status"), /^d\s+In postfix.*part of the lit instructions/);
  }));

test("a picture opens legibly, follows what is lit, and keeps its zoom", () => {
  const source = `${"a = b + c * d; ".repeat(12)}z = y;`;
  return onPlayground({ source, section: "pictures" }, async (page) => {
    const size = async () => (await page.locator(".picture text").first().boundingBox())?.height;
    const opening = (await size()) ?? 0;
    assert.ok(opening >= 14, String(opening));
    await pointAtInEditor(page, "y");
    const lit = await page.locator(".picture .lit").first().boundingBox();
    assert.ok(lit && lit.x > 0 && lit.x + lit.width <= 1280, JSON.stringify(lit));
    await page.click("#pictures [data-zoom='1']");
    const zoomed = await size();
    await replaceProgram(page, "a = b;");
    assert.ok(zoomed && zoomed > opening && Math.abs(((await size()) ?? 0) - zoomed) < 1);
  });
});

test("each option of a view has its words", () =>
  onPlayground({ source: "x = 1;", section: "views" }, async (page) => {
    assert.equal(await page.isVisible("#views :text('Number the instructions from N')"), true);
  }));

test("on a phone on its side, the editor and the section can both be used", () =>
  onPlayground(
    { source: TWO },
    async (page) => {
      for (const selector of ["#editor", "main"]) {
        const box = await page.locator(selector).boundingBox();
        assert.ok(box && box.height >= 150 && box.y + 150 <= 360, JSON.stringify(box));
      }
    },
    { width: 740, height: 360 },
  ));
