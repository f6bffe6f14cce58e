// A Jasmin program, with the types on its stack and a run to step through.

import { bringIntoSight, find, table } from "./dom.js";
import { Stepper } from "./stepper.js";

/** @import { AssemblyPage } from "./data" */

export class AssemblyTab {
  /** @param {AssemblyPage} page */
  constructor(page) {
    this.page = page;
    this.section = find("#assembly");
    this.listing = table(
      ["line", "text", "stack"],
      page.rows.map(({ place, text, types, is_hidden }) => ({
        className: is_hidden ? "hidden" : "",
        cells: [place, text, types ? `[${types.join(", ")}]` : ""],
      })),
    );
    find(".code .body", this.section).append(this.listing);
    this.stepper = new Stepper(this.section, (step) => this.draw(step));
    this.stepper.last = page.steps.length;
  }

  show() {
    this.stepper.go(this.stepper.step);
  }

  /** @param {number} step */
  draw(step) {
    const { steps, ending } = this.page;
    const current = steps[step - 1];
    this.listing.querySelector(".lit")?.classList.remove("lit");
    const row = current && this.listing.children[current.row + 1];
    row?.classList.add("lit");
    bringIntoSight(row);
    find(".stack pre", this.section).textContent = current?.stack ?? "[]";
    const printed = steps.slice(0, step).map((it) => it.printed);
    const end = step === steps.length ? `\n${ending}` : "";
    find(".output pre", this.section).textContent = printed.join("") + end;
  }
}
