// The numbers of `compare`, as bar charts.

import { chosen, element, find, say } from "./dom.js";

/** @import { Page, Settings } from "./data" */

const INTERMEDIATE_MEASURES = ["operations", "operands", "temporaries"];
const JVM_MEASURES = ["instructions", "bytes", "max_stack", "max_locals", "loads", "stores"];

export class NumbersTab {
  /** @param {Page} page */
  constructor(page) {
    this.comparison = page.comparison;
  }

  /** @param {Settings} settings */
  show(settings) {
    const { total, functions } = this.comparison;
    const numbers = chosen("scope") === "total" ? total : functions[settings.function];
    const forms = numbers.intermediate.map((row) => ({ name: row.form, row }));
    const routes = numbers.jvm.map((row) => ({ name: row.route, row }));
    find("#numbers .intermediate .body").replaceChildren(chart(forms, INTERMEDIATE_MEASURES));
    find("#numbers .jvm .body").replaceChildren(chart(routes, JVM_MEASURES));
    say(
      "Sizes of the code as written. To count what a run executes, use ",
      element("code", "", "tac2jvm compare --run"),
    );
  }
}

/**
 * A table with a bar in each cell. The bars of one column share a scale.
 * @param {{ name: string, row: { optimised: boolean } & Record<string, number> }[]} series
 * @param {string[]} measures
 */
function chart(series, measures) {
  const headings = ["", ...measures].map((measure) => element("th", "", measure));
  const rows = series.map(({ name, row }) => {
    const cells = measures.map((measure) => {
      const most = Math.max(1, ...series.map((other) => other.row[measure]));
      const bar = element("span", "bar");
      bar.style.width = `calc((100% - ${String(most).length + 1}ch) * ${row[measure] / most})`;
      return element("td", "", bar, String(row[measure]));
    });
    const heading = element("th", "", row.optimised ? `${name} -O` : name);
    return element("tr", `series-${name} ${row.optimised ? "optimised" : ""}`, heading, ...cells);
  });
  return element("table", "chart", element("tr", "", ...headings), ...rows);
}
