// The syntax tree, the DAG and the flow graph, linked to the source.

import { Canvas } from "./canvas.js";
import { bringIntoSight, chosen, dataAt, find, say } from "./dom.js";
import { SourcePane } from "./source.js";
import { contains, parseSpan, smallestAround } from "./spans.js";

/** @import { Page, Settings, Span } from "./data" */
/** @import { SourceText } from "./source.js" */

/** @type {Record<string, string>} */
const CAPTIONS = {
  tree: "Operators are inner nodes, and their operands hang below them from left to right.",
  parse_tree: "Each node has the attributes that the translation scheme computes for it.",
  dag: "In a basic block, a value computed twice is one node. A coloured edge shares it.",
  cfg: "Basic blocks in the order of the code. Jumps forwards run on the right, loops on the left.",
};

export class PicturesTab {
  /**
   * @param {Page} page
   * @param {SourceText} text
   */
  constructor(page, text) {
    const section = find("#pictures");
    this.page = page;
    this.function = page.functions[0];
    this.canvas = new Canvas(find(".figure", section));
    this.source = new SourcePane(find(".source", section), text);
    for (const type of ["pointermove", "click"]) {
      this.canvas.area.addEventListener(type, (event) => {
        this.light(parseSpan(dataAt(event, "span")), true);
      });
      this.source.listing.scroller.addEventListener(type, (event) => {
        const piece = parseSpan(dataAt(event, "span"));
        this.light(piece && smallestAround(this.function.constructs, piece), false);
      });
    }
  }

  /** @param {Settings} settings */
  show(settings) {
    const kind = chosen("picture");
    this.function = this.page.functions[settings.function];
    const name = kind === "cfg" && settings.optimised ? "optimised_cfg" : kind;
    say(CAPTIONS[kind]);
    this.source.showFromTop(this.function.constructs[0]);
    this.source.light(null);
    this.canvas.show(this.page.pictures?.[settings.function][name] ?? null);
  }

  /** @param {Span} piece */
  pointAt(piece) {
    this.light(smallestAround(this.function.constructs, piece), false);
  }

  /**
   * @param {Span | null} span
   * @param {boolean} scrollsSource or else the picture
   */
  light(span, scrollsSource) {
    if (String(span) === String(this.source.lit)) return;
    this.source.light(span, scrollsSource);
    for (const node of this.canvas.area.querySelectorAll("[data-span]")) {
      node.classList.toggle("lit", contains(span, parseSpan(node.getAttribute("data-span"))));
    }
    if (!scrollsSource) bringIntoSight(this.canvas.area.querySelector(".lit"));
  }
}
