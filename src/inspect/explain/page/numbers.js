// The numbers of `compare`, as bar charts.

import { chosen, element, find, say } from "./dom.js";

/** @import { Page, Settings } from "./data" */

/** @typedef {{ name: string, row: { optimised: boolean } & Record<string, number> }[]} Series */

/** Each column, and what it counts. */
const INTERMEDIATE_MEASURES = {
  executed: "the operations that one run performs",
  operations: "the operations in the listing",
  operands: "the names, constants and labels that those spell out",
  temporaries: "the variables that the compiler made up",
};
const JVM_MEASURES = {
  executed: "the instructions that one run performs",
  instructions: "those in the method",
  bytes: "their size",
  max_stack: "the deepest that the operand stack gets",
  max_locals: "the local slots",
  loads: "the instructions that copy a slot to the stack",
  stores: "those that move the top of the stack to a slot",
};

export class NumbersTab {
  /** @param {Page} page */
  constructor(page) {
    this.comparison = page.comparison;
  }

  /** @param {Settings} settings */
  show(settings) {
    if (!this.comparison) return;
    const { total, functions, remark } = this.comparison;
    const numbers = chosen("scope") === "total" ? total : functions[settings.function];
    const forms = numbers.intermediate.map((row) => ({ name: row.form, row }));
    const routes = numbers.jvm.map((row) => ({ name: row.route, row }));
    drawCharts(find("#numbers .intermediate"), forms, INTERMEDIATE_MEASURES);
    drawCharts(find("#numbers .jvm"), routes, JVM_MEASURES);
    say(remark || "Only your own code is counted, and not the routines that it calls to print.");
  }
}

/**
 * @param {HTMLElement} pane
 * @param {Series} series
 * @param {Record<string, string>} measures
 */
function drawCharts(pane, series, measures) {
  const known = Object.keys(measures).filter((measure) => measure in series[0].row);
  find(".body", pane).replaceChildren(...known.map((measure) => chart(series, measure)));
  find(".legend", pane).replaceChildren(
    ...known.flatMap((measure) => [element("b", "", measure), `: ${measures[measure]}. `]),
  );
}

/**
 * A chart of one measure, with a bar for each form or route.
 * @param {Series} series
 * @param {string} measure
 */
function chart(series, measure) {
  const most = Math.max(1, ...series.map(({ row }) => row[measure]));
  const rows = series.map(({ name, row }) => {
    const bar = element("span", "bar");
    bar.style.width = `calc((100% - ${String(most).length + 1}ch) * ${row[measure] / most})`;
    return element(
      "li",
      `series-${name} ${row.optimised ? "optimised" : ""}`,
      element("span", "name", row.optimised ? `${name} -O` : name),
      element("span", "amount", bar, String(row[measure])),
    );
  });
  const heading = element("li", "quiet", element("span", "name"), element("span", "", measure));
  const whole = element("ul", "chart", heading, ...rows);
  whole.dataset.measure = measure;
  return whole;
}
