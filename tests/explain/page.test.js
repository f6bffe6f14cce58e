// Drives the page of `tac2jvm explain` in Chromium. TAC2JVM names the binary, if not the debug one.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

/** @import { Page } from "playwright-core" */

const root = resolve(import.meta.dirname, "../..");
const target = resolve(root, process.env.CARGO_TARGET_DIR ?? "target");
const binary = process.env.TAC2JVM ?? join(target, "debug/tac2jvm");
const executablePath = (process.env.PATH ?? "")
  .split(delimiter)
  .map((directory) => join(directory, "chromium"))
  .find((path) => existsSync(path));
assert.ok(executablePath, "these tests need `chromium` on PATH");

const folder = mkdtempSync(join(tmpdir(), "tac2jvm-explain-"));
const browser = await chromium.launch({ executablePath });
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

/**
 * Runs `check` on the page for a program. It fails on any console error or network request.
 * @param {{ source: string, name?: string, values?: string[], width?: number }} program
 * @param {(page: Page) => Promise<void>} check
 */
async function onPage({ source, name = "prog.src", values = [], width = 1280 }, check) {
  const html = join(folder, "page.html");
  writeFileSync(join(folder, name), source);
  execFileSync(binary, ["explain", join(folder, name), "-o", html, "--", ...values]);
  const page = await browser.newPage({ viewport: { width, height: 720 } });
  const url = pathToFileURL(html).href;
  /** @type {string[]} */
  const troubles = [];
  page.on("console", (message) => troubles.push(message.text()));
  page.on("pageerror", (error) => troubles.push(String(error)));
  page.on("request", (request) => request.url() === url || troubles.push(request.url()));
  await page.goto(url);
  assert.deepEqual(troubles, []);
  await page.waitForSelector("#translation .row");
  await check(page);
  assert.deepEqual(troubles, []);
  await page.close();
}

/**
 * The texts of what a selector finds in the open section.
 * @param {Page} page
 * @param {string} selector
 */
function texts(page, selector) {
  return page.$$eval(`section:not([hidden]) ${selector}`, (found) =>
    found.map((it) => (it.textContent ?? "").replace(/\s+/g, " ")),
  );
}

/**
 * @param {Page} page
 * @param {string[]} keys
 */
async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

const ASSIGNMENT = { source: "a := b * -c + b * -c", values: ["b=3", "c=4"] };
const TABS = ["1", "2", "3", "4", "5"];

test("pointing at the source lights its instructions", () =>
  onPage(ASSIGNMENT, async (page) => {
    await page.hover('#translation [data-span="7,8"]');
    assert.equal((await texts(page, "mark")).join(""), "b * -c");
    const lit = ":is(.lit, .part) .text";
    assert.deepEqual(await texts(page, `.postfix ${lit}`), ["b", "c", "uminus", "*"]);
    assert.deepEqual(await texts(page, `.three-address ${lit}`), [
      "t1 := uminus c",
      "t2 := b * t1",
    ]);
    assert.deepEqual(await texts(page, `.bytecode ${lit}`), ["iload_2", "iload_3", "ineg", "imul"]);
  }));

test("an opcode explains itself, by mouse and by keyboard", () =>
  onPage(ASSIGNMENT, async (page) => {
    await page.hover('#translation .bytecode [data-row="8"]');
    assert.match(await page.innerText("#status"), /iadd\s+x y → x \+ y\s+Pops two ints/);
    assert.deepEqual(await texts(page, ".three-address .lit .text"), ["t5 := t2 + t4"]);
    await page.focus("#translation .bytecode .listing");
    await press(page, "Home", "ArrowDown", "ArrowDown");
    assert.equal((await texts(page, "mark")).join(""), "-c");
  }));

test("the switches change the route, the form and the function", () =>
  onPage(
    { source: "int f(int b) { return -b * -b; }\nint main() { return f(2); }" },
    async (page) => {
      await page.selectOption("#function", "f");
      const count = async (/** @type {string} */ opcode) =>
        (await texts(page, ".bytecode .text")).filter((text) => text.startsWith(opcode)).length;
      assert.deepEqual([await count("ineg"), await count("istore")], [2, 0]);
      await page.check("[value=tac-naive]");
      assert.deepEqual([await count("ineg"), await count("istore")], [2, 3]);
      await page.check("[value=triples]");
      assert.equal((await texts(page, ".three-address .text"))[2], "* (0) (1)");
      await page.check("#optimised");
      assert.equal(await count("ineg"), 1);
    },
  ));

test("backpatching steps forwards and back", () =>
  onPage({ source: "if (a < b || c < d) x = 1;" }, async (page) => {
    assert.equal(await page.locator("#translation .three-address .arrows path").count(), 4);
    await press(page, "2", "ArrowRight");
    const first = ["if a < b goto _", "goto _"];
    assert.deepEqual(await texts(page, ".three-address .text"), first);
    await press(page, "ArrowRight", "ArrowRight", "ArrowRight");
    assert.deepEqual(await texts(page, ".production"), ["B → B1 || M B2"]);
    const actions = ["backpatch({101}, 102)", "merge({100}, {102})"];
    assert.deepEqual(await texts(page, ".actions li"), actions);
    const lists = ["B.truelist = {100, 102}", "B.falselist = {103}"];
    assert.deepEqual(await texts(page, ".attributes li"), lists);
    assert.deepEqual(await texts(page, ".hole"), ["_", "102", "_", "_"]);
    await press(page, "End");
    // The two tests take five bytes each, and the assignment two.
    const branches = ["2: if_icmplt +9", "no branch", "no branch", "8: if_icmpge +6", ""];
    assert.deepEqual(await texts(page, ".three-address .note"), branches);
    await press(page, "Home");
    await page.click("#backpatching [data-action=next]");
    assert.deepEqual(await texts(page, ".three-address .text"), first);
  }));

test("execution steps forwards and back", () =>
  onPage(ASSIGNMENT, async (page) => {
    await press(page, "3", ...Array(8).fill("ArrowRight"));
    assert.deepEqual(await texts(page, ".stack .value"), ["-4", "3", "-12"]);
    assert.deepEqual(await texts(page, ".temporaries li"), ["t1 = -4", "t2 = -12", "t3 = -4"]);
    await press(page, "End");
    assert.deepEqual(await texts(page, ".variables li"), ["a = -24", "b = 3", "c = 4"]);
    assert.deepEqual(await texts(page, ".output pre"), ["a = -24 "]);
    await press(page, "ArrowLeft");
    assert.deepEqual(await texts(page, ".stack .value"), ["-24"]);
    assert.deepEqual(await texts(page, ".output pre"), [""]);
  }));

test("pictures and numbers are drawn", () =>
  onPage(ASSIGNMENT, async (page) => {
    await press(page, "4");
    assert.equal((await texts(page, ".picture .label")).length, 11);
    await page.check("[value=dag]");
    assert.equal((await texts(page, ".picture .label")).length, 7);
    await press(page, "5");
    assert.equal((await texts(page, ".series-tac-naive .amount"))[0], "20");
  }));

test("markup in the source and in its name stays text", () => {
  const markup = "</script><!--<img src=x onerror=alert(1)>{{script}}é";
  const name = "<img src=x>{{data}}.c";
  return onPage({ source: `puts("${markup}"); x = 1;`, name }, async (page) => {
    assert.equal(await page.innerText("h1"), name);
    await page.hover("#translation .source .text > :nth-last-child(2)");
    assert.deepEqual(await texts(page, ".postfix .lit .text"), ["1"]);
    await press(page, "3", "End");
    assert.deepEqual(await texts(page, ".output pre"), [`${markup} `]);
    await press(page, ...TABS);
    assert.equal(await page.locator("img").count(), 0);
  });
});

for (const [kind, source, ending] of /** @type {[string, string, RegExp][]} */ ([
  ["a fault", "x = 1;\ny = x / z;", /stops in line 2.*division by zero/],
  ["an undefined function", "f(x + 1, y)", /f is not defined/],
  ["an empty function", "void f() {}", /no main/],
  ["three-address text", "t1 = a + 1\nif t1 > 0 goto L\nb = t1\nL: print b", /The program ends/],
])) {
  test(`${kind} has every section`, () =>
    onPage({ source }, async (page) => {
      await press(page, ...TABS, "2", "End", "3", "End");
      assert.match(await page.innerText(".ending"), ending);
    }));
}

test("a long program puts only the rows in sight into the document", () => {
  const source = Array.from({ length: 2000 }, (_, n) => `if (x < ${n}) x = x + ${n};`).join("\n");
  return onPage({ source }, async (page) => {
    await page.focus("#translation .source .listing");
    await press(page, "End");
    assert.ok((await texts(page, ".three-address .part .text")).some((it) => it.includes("1999")));
    assert.ok((await page.locator(".row").count()) < 300);
  });
});

test("nothing is wider than a phone", () =>
  onPage({ ...ASSIGNMENT, width: 360 }, async (page) => {
    for (const tab of TABS) {
      await press(page, tab);
      const widths = await page.$$eval("html, main", (all) => all.map((it) => it.scrollWidth));
      assert.deepEqual(widths, [360, 360], `tab ${tab}`);
    }
  }));
