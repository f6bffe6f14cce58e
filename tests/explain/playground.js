// What the tests of the playground share.

import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { deflateRawSync } from "node:zlib";
import { binary, inBrowser, target } from "./browser.js";

/** @import { Page } from "playwright-core" */
/** @import { State } from "../../playground/page/protocol" */

export const file = join(target, "playground/playground.html");
export const SETTLED = "body[aria-busy=false]";

/** @param {Partial<State>} state */
export function link(state) {
  const whole = { source: "", section: "translation", view: "tac", options: {}, ...state };
  return `#${deflateRawSync(JSON.stringify(whole)).toString("base64url")}`;
}

/**
 * @param {Partial<State>} state
 * @param {(page: Page) => Promise<void>} check
 * @param {import("./browser.js").Screen} [screen]
 */
export function onPlayground(state, check, screen) {
  return inBrowser({ file, ready: SETTLED, hash: link(state), ...screen }, check);
}

/**
 * Does something, and waits until the panes have followed.
 * @param {Page} page
 * @param {() => Promise<unknown>} action
 */
export async function settle(page, action) {
  await page.evaluate(() => (document.body.ariaBusy = null));
  await action();
  await page.waitForSelector(SETTLED);
}

/**
 * @param {Page} page
 * @param {Partial<State>} state
 */
export function follow(page, state) {
  return settle(page, () => page.evaluate((hash) => (location.hash = hash), link(state)));
}

/**
 * The path of the file that a button downloads.
 * @param {Page} page
 * @param {string} button
 */
export async function downloaded(page, button) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.click(button)]);
  return download.path();
}

/** @param {string[]} words */
export function native(...words) {
  return execFileSync(binary, words, { encoding: "utf8", stdio: "pipe" });
}

/**
 * Waits for the run under the editor to end, and gives its output and its ending.
 * @param {Page} page
 */
export async function finished(page) {
  await page.waitForSelector("#run[data-state]:not([data-state=running])");
  return [await page.textContent("#output"), await page.innerText("#ending")];
}

/**
 * Pastes a program over the one in the editor.
 * @param {Page} page
 * @param {string} source
 */
export async function replaceProgram(page, source) {
  await page.click("#editor .cm-content");
  await page.keyboard.press("Control+a");
  const paste = (/** @type {Element} */ content, /** @type {string} */ text) => {
    const event = new ClipboardEvent("paste", { clipboardData: new DataTransfer(), bubbles: true });
    event.clipboardData?.setData("text/plain", text);
    content.dispatchEvent(event);
  };
  await settle(page, () => page.$eval("#editor .cm-content", paste, source));
}
