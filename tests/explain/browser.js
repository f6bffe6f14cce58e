// What the tests of both pages share. TAC2JVM names the binary, if not the debug one.

import assert from "node:assert/strict";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { after } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

/** @import { Page } from "playwright-core" */
/** @typedef {{ width?: number, height?: number }} Screen */

export const root = resolve(import.meta.dirname, "../..");
export const target = resolve(root, process.env.CARGO_TARGET_DIR ?? "target");
export const binary = process.env.TAC2JVM ?? join(target, "debug/tac2jvm");

/** @param {string} program */
export function onPath(program) {
  const paths = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, program));
  const found = paths.find((path) => existsSync(path));
  assert.ok(found, `these tests need \`${program}\` on PATH`);
  return found;
}

export const folder = mkdtempSync(join(tmpdir(), "tac2jvm-explain-"));
const browser = await chromium.launch({ executablePath: onPath("chromium") });
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

/**
 * Runs `check` on a page. It fails on any console error or network request.
 * @param {{ file: string, ready: string, hash?: string } & Screen} visit
 * @param {(page: Page) => Promise<void>} check
 */
export async function inBrowser({ file, ready, hash = "", width = 1280, height = 720 }, check) {
  const page = await browser.newPage({ viewport: { width, height } });
  const url = pathToFileURL(file).href;
  /** @type {string[]} */
  const troubles = [];
  page.on("console", (message) => troubles.push(message.text()));
  page.on("pageerror", (error) => troubles.push(String(error)));
  page.on("request", (request) => {
    const isOwn = request.url().split("#")[0] === url || /^(blob|data):/.test(request.url());
    if (!isOwn) troubles.push(request.url());
  });
  try {
    await page.goto(url + hash);
    assert.deepEqual(troubles, []);
    await page.waitForSelector(ready);
    await check(page);
    assert.deepEqual(troubles, []);
  } finally {
    await page.close();
  }
}

/**
 * The texts of what a selector finds in the open section.
 * @param {Page} page
 * @param {string} selector
 */
export function texts(page, selector) {
  return page.$$eval(`section:not([hidden]) ${selector}`, (found) =>
    found.map((it) => (it.textContent ?? "").replace(/\s+/g, " ")),
  );
}

/**
 * @param {Page} page
 * @param {string[]} keys
 */
export async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
}
