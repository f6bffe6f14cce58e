// Drives the page of `tac2jvm explain` in Chromium.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { binary, folder, inBrowser, press, texts } from "./browser.js";

/** @import { Page } from "playwright-core" */

/**
 * Runs `check` on the page for a program.
 * @param {{ source: string, name?: string, flags?: string[], values?: string[], width?: number }} _
 * @param {(page: Page) => Promise<void>} check
 */
function onPage({ source, name = "prog.src", flags = [], values = [], width }, check) {
  const file = join(folder, "page.html");
  writeFileSync(join(folder, name), source);
  execFileSync(binary, ["explain", join(folder, name), ...flags, "-o", file, "--", ...values]);
  return inBrowser({ file, ready: "#translation .row, #assembly td", width }, check);
}

const ASSIGNMENT = { source: "a := b * -c + b * -c", values: ["b=3", "c=4"] };
const TABS = ["1", "2", "3", "4", "5", "6"];
const NESTED = {
  name: "nested.pas",
  source: `program nested;
function outer(n: integer): integer;
  var total: integer;
  procedure add(k: integer);
  begin
    total := total + k;
    if k > 1 then add(k - 1)
  end;
begin
  total := 0;
  add(n);
  outer := total
end;
begin
  writeln(outer(2));
  writeln(0)
end.`,
};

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

test("the bytecode pane has the operand stack and the slots, as the JVM has them", () =>
  onPage({ source: "int main() { char c = 'A'; long n = 7; return c + n; }" }, async (page) => {
    await press(page, "3", "End", "ArrowLeft");
    while ((await texts(page, ".bytecode .lit .text"))[0] !== "iload_0") {
      await press(page, "ArrowLeft");
    }
    assert.deepEqual(await texts(page, ".stack .value"), ["'A'"]);
    assert.deepEqual(await texts(page, ".operands li"), ["65"]);
    assert.deepEqual(await texts(page, ".slots li"), ["0 c: 65", "1 n: 7"]);
  }));

test("the panes share their labels on every route, and backpatching follows the route", () =>
  onPage({ source: "while (a + 1 < b || c < d) if (x) y = 1; else y = y * 2;" }, async (page) => {
    const targets = async (/** @type {string} */ pane) =>
      (await texts(page, `${pane} .text`)).flatMap((text) => text.match(/L\d+$/) ?? []);
    const scheme = await targets(".postfix");
    for (const route of ["tac", "tac-naive"]) {
      await page.check(`[name=route][value=${route}]`);
      assert.deepEqual(await targets(".postfix"), scheme, route);
    }
    const branches = (await texts(page, ".bytecode .row")).filter((it) => /:(if|goto)/.test(it));
    await press(page, "2", "End");
    const notes = (await texts(page, ".three-address .note")).filter((it) => /^\d/.test(it));
    const place = (/** @type {string} */ text) => text.match(/\d+|[a-z_]+/g)?.slice(0, 2);
    assert.deepEqual(notes.map(place), branches.map(place));
  }));

test("recursion has activation records, access links, a tree and scopes", () =>
  onPage(NESTED, async (page) => {
    await press(page, "3");
    while (!(await texts(page, ".calls .lit")).join().includes("add(1)")) {
      await press(page, "ArrowRight");
    }
    await press(page, "o");
    assert.deepEqual(await texts(page, ".calls td:nth-child(3)"), ["→ 3", "→ 2", "→ 1", ""]);
    assert.deepEqual(await texts(page, ".calls td:nth-child(4)"), ["→ 2", "→ 2", "", ""]);
    const variables = await texts(page, ".calls td:nth-child(2)");
    assert.deepEqual(variables.slice(0, 2), ["k = 1", "k = 2"]);
    assert.match(variables[2], /n = 2.*total = 3/);
    await page.check("[value=scopes]");
    const scopes = (await texts(page, ".calls h3")).map((it) => it.split(/[,:]/)[0]);
    assert.deepEqual(scopes, ["add", "outer", "global"]);
    await page.check("[name=calls][value=tree]");
    await press(page, "u");
    assert.deepEqual(await texts(page, ".calls .lit"), ["│ │ add(2)"]);
    await page.click("[data-action=last]");
    const tree = (await texts(page, ".calls li")).slice(1);
    assert.deepEqual(tree, ["│ outer(2) = 3", "│ │ add(2)", "│ │ │ add(1)"]);
  }));

test("stepping over a call stays in the caller", () =>
  onPage(NESTED, async (page) => {
    await press(page, "3", "ArrowRight", "o");
    assert.equal((await texts(page, ".calls td:first-child")).length, 1);
    assert.deepEqual(await texts(page, ".output pre"), ["3 "]);
  }));

test("the optimiser steps through its passes and through an iteration", () =>
  onPage({ source: "x = a * b; y = a * b; while (i < n) i = i + x;" }, async (page) => {
    const products = async () =>
      (await texts(page, ".work tr:not(.removed)")).filter((it) => it.includes("= a * b")).length;
    await press(page, "4");
    assert.equal(await products(), 2);
    await press(page, "End");
    assert.equal(await products(), 1);
    await page.check("[value=available]");
    assert.deepEqual(await texts(page, ".work .lit"), []);
    await press(page, "ArrowRight");
    assert.deepEqual(await texts(page, ".picture .lit .name"), ["B1"]);
    assert.deepEqual(await texts(page, ".work .lit span"), ["{}", "{a * b}"]);
  }));

test("--jumps and --start shape the three-address code", () =>
  onPage(
    { source: "if (a < b) x = 1;", flags: ["--jumps=fallthrough", "--start=7"] },
    async (page) => {
      const code = ["7:ifFalse a < b goto 9", "8:x = 1", "9:"];
      assert.deepEqual(await texts(page, ".three-address .row"), code);
      await press(page, "3");
      assert.deepEqual(await texts(page, ".three-address .row"), code);
    },
  ));

test("pictures and numbers are drawn", () =>
  onPage(ASSIGNMENT, async (page) => {
    await press(page, "5");
    assert.equal((await texts(page, ".picture .label")).length, 11);
    await page.check("[value=dag]");
    assert.equal((await texts(page, ".picture .label")).length, 7);
    await page.check("[value=parse_tree]");
    assert.match((await texts(page, ".picture")).join(), /t5/);
    await press(page, "6");
    for (const measure of ["instructions", "executed"]) {
      const amounts = await texts(page, `[data-measure=${measure}] .series-tac-naive .amount`);
      assert.equal(amounts[0], "20");
    }
    const columns = await texts(page, ".chart > .quiet");
    assert.deepEqual(await texts(page, ".legend b"), columns);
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
  onPage({ ...NESTED, width: 360 }, async (page) => {
    for (const tab of TABS) {
      await press(page, tab);
      const widths = await page.$$eval("html, main", (all) => all.map((it) => it.scrollWidth));
      assert.deepEqual(widths, [360, 360], `tab ${tab}`);
      const edges = await page.$$eval("button, label, select", (all) =>
        all.map((it) => it.getBoundingClientRect().right),
      );
      assert.ok(Math.max(...edges) <= 360, `a control of tab ${tab}`);
    }
  }));

const SUM = `.class public Sum
.method public static main([Ljava/lang/String;)V
getstatic java/lang/System/out Ljava/io/PrintStream; ; </script><b>
iconst_2
iconst_3
iadd
invokevirtual java/io/PrintStream/println(I)V
aconst_null
athrow
.end method`;

test("a Jasmin program is stepped with its stack and its output", () =>
  onPage({ name: "Sum.j", source: SUM }, async (page) => {
    await press(page, "ArrowRight", "ArrowRight", "ArrowRight");
    assert.deepEqual(await texts(page, ".lit td"), ["5", "iconst_3", "[PrintStream, int, int]"]);
    assert.deepEqual(await texts(page, "pre"), ["[PrintStream, 2, 3]", ""]);
    await press(page, "ArrowRight", "ArrowRight");
    assert.deepEqual(await texts(page, "pre"), ["[]", "5 "]);
    await press(page, "End");
    assert.match((await texts(page, ".output pre"))[0], /^5 .*NullPointerException.*Sum.j:9/);
    assert.match((await texts(page, "td")).join(), /; <\/script><b>/);
  }));
