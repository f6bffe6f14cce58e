// The section that has every view of `tac2jvm show`.

import { element, find, say } from "../../src/inspect/explain/page/dom.js";

/** @import { Menu } from "./protocol" */

/** A browser is slow to lay out more than this. The download has all of it. */
const MOST_SHOWN = 300_000;

export class ViewsTab {
  select = /** @type {HTMLSelectElement} */ (find("#view"));
  body = find("#views .body");

  /**
   * @param {Menu} menu
   * @param {() => void} onChoice
   */
  constructor({ views }, onChoice) {
    this.views = views;
    this.select.append(...views.map(({ name }) => new Option(name)));
    this.select.addEventListener("change", onChoice);
  }

  get name() {
    return this.select.value;
  }

  set name(wanted) {
    this.select.selectedIndex = Math.max(
      0,
      this.views.findIndex(({ name }) => name === wanted),
    );
  }

  /**
   * @param {string} text
   * @param {string[]} flags
   */
  show(text, flags) {
    const rest = element("p", "quiet prose", "There is more than fits here. Save has all of it.");
    const isWhole = text.length <= MOST_SHOWN;
    if (flags.includes("--format=svg")) {
      const src = `data:image/svg+xml,${encodeURIComponent(text)}`;
      this.body.replaceChildren(
        isWhole ? Object.assign(new Image(), { src, alt: this.name }) : rest,
      );
    } else {
      this.body.replaceChildren(element("pre", "", text.slice(0, MOST_SHOWN)), isWhole ? "" : rest);
    }
    const command = ["tac2jvm show", this.name, ...flags, "FILE"].join(" ");
    say(element("code", "subject", command), this.views[this.select.selectedIndex].help);
  }
}
