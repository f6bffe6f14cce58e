// Drives the playground in Chromium, and compares it with the native binary.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { examples } from "../../playground/examples.js";
import { folder, inBrowser, press, root, texts } from "./browser.js";
import {
  SETTLED,
  downloaded,
  file,
  finished,
  follow,
  native,
  onPlayground,
  settle,
} from "./playground.js";

const SECTIONS = ["backpatching", "execution", "optimiser", "pictures", "numbers", "views"];

/** @param {string} path a folder */
function classesIn(path) {
  const names = readdirSync(path).filter((name) => name.endsWith(".class"));
  return names.sort().map((name) => [name, readFileSync(join(path, name))]);
}

test("it is at most 3 MB, compressed", () => {
  assert.ok(gzipSync(readFileSync(file)).length <= 3_000_000);
});

test("the panes follow the typing, and an error is underlined where it is", () =>
  onPlayground({}, async (page) => {
    await page.click("#editor .cm-content");
    await settle(page, () => page.keyboard.insertText("/* é😀 */ a = b * c"));
    assert.deepEqual(await texts(page, ".three-address .text"), ["t1 = b * c", "a = t1"]);
    assert.equal(await page.innerText(".lit-source"), "c");
    await settle(page, () => page.keyboard.type(" + );"));
    assert.equal(await page.innerText(".cm-lintRange-error"), ")");
    assert.match(await page.innerText("#problems"), /error in line 1/);
    await settle(page, () => press(page, "Backspace", "Backspace", "2"));
    assert.deepEqual(await texts(page, ".postfix .text"), ["a", "b", "c", "*", "2", "+", "="]);
    assert.equal(await page.locator("#problems li").count(), 0);
    const stores = async () =>
      (await texts(page, ".bytecode .text")).filter((text) => text.startsWith("istore")).length;
    assert.equal(await stores(), 1);
    await settle(page, () => page.check("[value=tac-naive]"));
    assert.equal(await stores(), 3, "two temporaries and `a`");
  }));

test("its classes are the native binary's, byte for byte, and its jar runs", () =>
  onPlayground({}, async (page) => {
    const algorithms = join(root, "fixtures/algorithms");
    const names = ["linked_list.c", "n_body.c", "calculator.pas", "search_tree.pas", "queens.pas"];
    let jar = "";
    for (const name of names) {
      const source = readFileSync(join(algorithms, name), "utf8");
      for (const flags of [[], ["-O"]]) {
        await follow(page, { source, options: Object.fromEntries(flags.map((it) => [it, ""])) });
        jar = await downloaded(page, "#jar");
        const [ours, theirs] = [0, 1].map(() => mkdtempSync(join(folder, "classes-")));
        execFileSync("python3", ["-m", "zipfile", "--extract", jar, ours]);
        native("-e", source, "-d", theirs, ...flags);
        assert.notEqual(classesIn(theirs).length, 0);
        assert.deepEqual(classesIn(ours), classesIn(theirs), `${name} ${flags}`);
      }
    }
    const output = execFileSync("java", ["-jar", jar], { encoding: "utf8" });
    assert.equal(output, readFileSync(join(algorithms, "queens.out"), "utf8"));
  }));

test("each example opens, and a view prints what `show` prints", () =>
  onPlayground({}, async (page) => {
    const all = examples(root);
    const rows = readFileSync(join(root, "docs/exercises.md"), "utf8").match(/^\|.*`tac2jvm /gm);
    assert.equal(all.filter(({ group }) => group.startsWith("Topics")).length, rows?.length);
    for (const [at, { title, source, section, flags }] of all.entries()) {
      await settle(page, () => page.selectOption("#examples", String(at)));
      assert.equal(await page.locator("#problems .error").count(), 0, title);
      if (section !== "views" || flags.includes("svg")) continue;
      const shown = await page.textContent("#views pre");
      assert.equal(shown, native("show", ...flags, "-e", source), title);
    }
  }));

test("it has every view, each with its own options, and saves pictures", () => {
  const source = "while (i < n) s = s + i++;";
  return onPlayground({ source, section: "views" }, async (page) => {
    const views = await texts(page, "#view option");
    const help = native("show", "--help");
    assert.deepEqual(views, help.match(/(?<=^ {15})[a-z][a-z-]+/gm));
    for (const view of views) {
      await settle(page, () => page.selectOption("#view", view));
      assert.equal(await page.textContent("#views pre"), native("show", view, "-e", source));
    }
    assert.equal(await page.isVisible("#views [name='--steps']"), false);
    await settle(page, () => page.selectOption("#view", "liveness"));
    await settle(page, () => page.check("#views [name='--steps']"));
    assert.match(await page.innerText("#views pre"), /round 1/);
    await settle(page, () => page.click("[data-tab=pictures]"));
    const picture = readFileSync(await downloaded(page, "#save"), "utf8");
    assert.equal(picture, native("show", "tree", "--format=svg", "-e", source));
  });
});

test("it saves a handout under the name of its format", () => {
  const source = "x_1 = a % b;";
  return onPlayground({ source, section: "views", view: "quads" }, async (page) => {
    for (const [format, name] of [
      ["markdown", "quads.md"],
      ["latex", "quads.tex"],
    ]) {
      await settle(page, () => page.selectOption("#views [name='--format']", format));
      const [saved] = await Promise.all([page.waitForEvent("download"), page.click("#save")]);
      assert.equal(saved.suggestedFilename(), name);
      const expected = native("show", "quads", "--format", format, "-e", source);
      assert.equal(readFileSync(await saved.path(), "utf8"), expected);
    }
  });
});

test("stack code runs, and has the views of any program", () => {
  const source = "iconst_4\niconst_5\nimul\nistore_1";
  return onPlayground({ source, section: "views", view: "infix" }, async (page) => {
    assert.equal(await page.textContent("#views pre"), "local1 = 4 * 5\n");
    assert.equal((await finished(page))[0], "local1 = 20\n");
  });
});

test("a link carries the program, and its text stays text", () => {
  const source = 'puts("</script><img src=x onerror=alert(1)>é"); x = 1;';
  return onPlayground({ source, options: { "--live": "<img src=x>" } }, async (page) => {
    assert.match(await page.innerText("#problems"), /<img src=x>/);
    await follow(page, { source, view: "<img src=x>" });
    for (const name of SECTIONS) {
      await settle(page, () => page.click(`[data-tab=${name}]`));
      assert.equal(await page.locator("img[src=x]").count(), 0);
    }
    await page.click("#link");
    await settle(page, () => page.reload());
    assert.equal(await page.innerText("#editor .cm-line"), source);
    assert.equal(await page.isVisible("#views"), true);
    await page.evaluate(() => (location.hash = "#cut"));
    await page.waitForSelector("#problems :text('holds no program')");
  });
});

test("the links of earlier releases open", async () => {
  const saved = readFileSync(join(root, "fixtures/released/links.json"), "utf8");
  for (const { link: hash, source, shows } of JSON.parse(saved)) {
    await inBrowser({ file, ready: SETTLED, hash }, async (page) => {
      const lines = await page.locator("#editor .cm-line").allTextContents();
      assert.deepEqual(lines, source.split("\n"));
      assert.ok((await page.innerText("#views .body")).includes(shows), shows);
    });
  }
});

test("a program that is too much is refused, and the next one compiles", () =>
  onPlayground({ source: `x = ${"1 + ".repeat(200_000)}1;` }, async (page) => {
    assert.match(await page.innerText("#problems"), /the playground cannot compile this/);
    await follow(page, { source: "x = y;" });
    assert.deepEqual(await texts(page, ".three-address .text"), ["x = y"]);
  }));

test("nothing is wider than a phone", () =>
  onPlayground(
    { source: "int f(int n) { return n; } int main() { return f(1); }" },
    async (page) => {
      for (const name of [...SECTIONS, "translation"]) {
        await settle(page, () => page.click(`[data-tab=${name}]`));
        const widths = await page.$$eval("html, main", (all) => all.map((it) => it.scrollWidth));
        assert.deepEqual(widths, [360, 360], name);
      }
    },
    { width: 360 },
  ));
