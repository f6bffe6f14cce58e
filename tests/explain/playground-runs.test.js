// Programs run in the playground.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { launch } from "puppeteer-core";
import { onPath, press, root, texts } from "./browser.js";
import {
  SETTLED,
  file,
  finished,
  follow,
  link,
  onPlayground,
  replaceProgram,
  settle,
} from "./playground.js";

const DIVISION = `int main(int argc, char **argv) {
  int n;
  scanf("%d", &n);
  printf("<b>%s</b>\\n", argv[1]);
  return 84 / n;
}`;

test("input and arguments go in, and the output, the status and a fault's line come out", () =>
  onPlayground({}, async (page) => {
    await replaceProgram(page, DIVISION);
    await settle(page, () => page.fill("#values", '"é x" y'));
    await settle(page, () => page.fill("#input", "2"));
    const [output, ending] = await finished(page);
    assert.equal(output, "<b>é x</b>\n");
    assert.match(String(ending), /^Exit status 42, after [\d,]+ instructions/);

    await settle(page, () => page.fill("#input", "0"));
    assert.match(String((await finished(page))[0]), /:5: run-time error: division by zero/);
    assert.equal((await page.innerText(".fault")).trim(), "return 84 / n;");
    await settle(page, () => page.click("[data-tab=execution]"));
    await settle(page, () => page.click("[data-from=fault]"));
    assert.deepEqual(await texts(page, ".operands li"), ["84", "0"]);
    assert.ok((await texts(page, ".variables li")).includes("n = 0"));

    await settle(page, () => page.fill("#input", "1"));
    await finished(page);
    assert.equal(await page.locator(".fault").count(), 0);
    await settle(page, () => page.reload());
    assert.match(String((await finished(page))[1]), /^Exit status 84/);
  }));

// Playwright drives only its own build of Firefox, so this one uses Puppeteer.
test("in Firefox, a program is typed, run, stepped and reloaded", async (context) => {
  const browser = await launch({ browser: "firefox", executablePath: onPath("firefox-esr") });
  context.after(() => browser.close());
  const page = await browser.newPage();
  await page.setViewport({ width: 1280, height: 720 });
  const shows = (/** @type {string} */ selector, /** @type {string} */ text) =>
    page.waitForFunction(
      (where, what) => document.querySelector(where)?.textContent?.includes(what),
      {},
      selector,
      text,
    );
  await page.goto(pathToFileURL(file).href + link({}));
  await page.waitForSelector(SETTLED);
  await page.type("#editor .cm-content", "x = 84 / n;");
  await shows("#translation .three-address", "t1 = 84 / n");
  await shows(".fault", "x = 84 / n;");
  await page.type("#values", "n=2");
  await shows("#output", "x = 42");
  await page.click("[data-tab=execution]");
  await shows("#execution .postfix", "84");
  await page.keyboard.press("End");
  await shows("#execution .variables", "x = 42");
  await page.reload();
  await shows("#execution .variables", "x = 42");
  await page.click("[data-tab=numbers]");
  await shows("#numbers", "executed");
  assert.equal(await page.$eval("#problems", (list) => list.childElementCount), 0);
});

test("whole programs print what they do on a JVM", () =>
  onPlayground({}, async (page) => {
    for (const name of ["n_body.c", "linked_list.c", "queens.pas", "hanoi.pas"]) {
      const read = (/** @type {string} */ path) =>
        readFileSync(join(root, "fixtures/algorithms", path), "utf8");
      await follow(page, { source: read(name) });
      assert.equal((await finished(page))[0], read(name.replace(/\.\w+$/, ".out")), name);
    }
  }));

test("an endless run shows its output, lets the user type, and can be stopped", () =>
  onPlayground({ source: 'puts("begun"); while (1) i++;' }, async (page) => {
    await page.waitForSelector("#output:text('begun')");
    await settle(page, () => page.click("[data-tab=numbers]"));
    assert.match(await page.innerText("#status"), /too long/);
    assert.match(await page.innerText("#ending"), /^Running/);
    await page.click("#stop");
    assert.match(String((await finished(page))[1]), /^Stopped after/);
    await page.click("#again");
    await replaceProgram(page, "x = 6 * 7;");
    assert.equal((await finished(page))[0], "x = 42\n");
  }));

test("each limit has its message", () =>
  onPlayground({}, async (page) => {
    for (const [source, message] of /** @type {[string, RegExp][]} */ ([
      [`while (1) puts("${"long ".repeat(20)}");`, /stopped after printing 1048576 bytes/],
      ["int f(int n) { return f(n) + 1; } int main() { return f(1); }", /stack overflow/],
      ["int main() { int *p = malloc(1 << 30); return *p; }", /out of memory/],
      ["x = f(1);", /It cannot run: .*`f`/],
    ])) {
      await follow(page, { source });
      assert.match((await finished(page)).join(), message);
    }
  }));

test("Execution starts at the cursor's line, and Numbers counts the run", () =>
  onPlayground(
    { source: "for (i = 0; i < n; i++)\n  s = s + i;\nt = s;", values: "n=2000" },
    async (page) => {
      await settle(page, () => page.click("[data-tab=execution]"));
      await page.click(".cm-line:last-child");
      await settle(page, () => page.click("[data-from=cursor]"));
      assert.ok((await texts(page, ".variables li")).includes("s = 1999000"));
      assert.equal(await page.innerText("#given"), "--from 3 ×");
      await settle(page, () => page.click("[data-tab=numbers]"));
      // A turn has the test, the sum and its copy, the increment, and the jump back.
      const [threeAddress] = await texts(page, "[data-measure=executed] .series-three-address");
      assert.match(threeAddress, new RegExp(`\\D${1 + 5 * 2000 + 2 + 1}$`));
    },
  ));

test("Jasmin and postfix text are run and stepped", () => {
  const source = `.class public Sum
.method public static main([Ljava/lang/String;)V
getstatic java/lang/System/out Ljava/io/PrintStream;
iconst_2
iconst_3
iadd
invokevirtual java/io/PrintStream/println(I)V
aconst_null
athrow
.end method`;
  return onPlayground({ source }, async (page) => {
    assert.match(String((await finished(page))[0]), /^5\n.*NullPointerException/);
    assert.equal(await page.innerText(".fault"), "athrow");
    await press(page, "ArrowRight", "ArrowRight", "ArrowRight");
    assert.equal(await page.innerText("#assembly .stack pre"), "[PrintStream, 2, 3]");
    assert.equal(await page.isVisible("#translation"), false);

    const options = { "--lang": "postfix" };
    await follow(page, { source: "2 3 4 * +", section: "execution", options });
    await press(page, "ArrowRight", "ArrowRight", "ArrowRight", "ArrowRight");
    assert.deepEqual(await page.locator("#execution .stack .value").allInnerTexts(), ["12", "2"]);
    assert.equal(await page.isVisible("#assembly"), false);
  });
});
