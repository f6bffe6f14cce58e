// Backpatching, one reduction at a time. The last step shows what each jump became on the JVM.

import { routeArrows } from "./arrows.js";
import { element, find, say } from "./dom.js";
import { explainProduction } from "./glossary.js";
import { Listing } from "./listing.js";
import { SourcePane } from "./source.js";
import { Stepper } from "./stepper.js";

/** @import { Backpatching, Page, Reduction, Settings, Span } from "./data" */
/** @import { SourceText } from "./source.js" */

/** @typedef {{ name: string, span: Span | null }} Holder the list that a hole is on */

/** @type {Backpatching} */
const NOTHING = { code: [], steps: [], branches: [] };
const MOST_SHOWN = 12;

export class BackpatchingTab {
  data = NOTHING;
  route = "postfix";
  /** How many instructions there were before the current step, and after it. */
  emitted = { before: 0, after: 0 };
  /** @type {Map<number, Holder>} */
  holes = new Map();
  /**
   * The jumps that the current step fills in.
   * @type {Set<number>}
   */
  filled = new Set();
  /** @type {Map<number, Backpatching["branches"][0]>} */
  branches = new Map();

  /**
   * @param {Page} page
   * @param {SourceText} text
   */
  constructor(page, text) {
    this.section = find("#backpatching");
    this.page = page;
    this.text = text;
    this.source = new SourcePane(find(".source", this.section), text);
    this.listing = new Listing(find(".three-address", this.section), (row) => this.render(row));
    this.listing.arrowClass = ({ from }) => {
      const number = this.data.code[from].number;
      if (from >= this.emitted.after || this.holes.has(number)) return null;
      return this.filled.has(number) ? "lit" : "";
    };
    this.stepper = new Stepper(this.section, (step) => this.draw(step));
  }

  /** The number of the first instruction. */
  get start() {
    return this.data.code[0]?.number ?? 0;
  }

  /** @param {Settings} settings */
  show(settings) {
    const data = this.page.backpatching?.[settings.function] ?? NOTHING;
    const step = data === this.data ? this.stepper.step : 0;
    this.data = data;
    this.route = settings.route;
    this.source.showFromTop(this.page.functions[settings.function].constructs[0]);
    const targetsOf = (/** @type {number | undefined} */ target) =>
      target === undefined ? [] : [target - this.start];
    this.listing.arrows = routeArrows(
      data.code.map(({ target }) => ({ targets: targetsOf(target) })),
    );
    this.stepper.last = data.steps.length && data.steps.length + 1;
    this.stepper.go(step);
    say("A jump is emitted with a hole, and waits on a list until its target is known.");
  }

  /** @param {number} step */
  draw(step) {
    const { steps, code } = this.data;
    const branches = this.data.other_routes?.[this.route] ?? this.data.branches;
    const reduction = steps[step - 1];
    const emittedBy = (/** @type {number} */ count) =>
      count > steps.length ? code.length : count > 0 ? steps[count - 1].next - this.start : 0;
    this.emitted = { before: emittedBy(step - 1), after: emittedBy(step) };
    this.holes = openHoles(steps.slice(0, step));
    const patches = reduction?.actions.filter((action) => action.call === "backpatch") ?? [];
    this.filled = new Set(patches.flatMap((action) => action.lists[0]));
    this.branches = new Map(step > steps.length ? branches.map((it) => [it.jump, it]) : []);

    this.source.light(reduction?.span ?? null);
    this.listing.count = code.length ? Math.min(this.emitted.after, code.length) + 1 : 0;
    const [firstFilled] = this.filled;
    this.listing.reveal(this.listing.count - 1);
    if (firstFilled !== undefined) this.listing.reveal(firstFilled - this.start);
    const card = reduction ? this.describe(reduction) : this.describeEnd(step);
    find(".reduction .body", this.section).replaceChildren(...card);
    find(".waiting .body", this.section).replaceChildren(...this.waitingLists());
  }

  /**
   * @param {number} index
   * @returns {HTMLElement}
   */
  render(index) {
    const number = this.start + index;
    const at = element("span", "at", `${number}:`);
    if (index === this.listing.count - 1) {
      const remark = this.stepper.step < this.stepper.last ? "← next instruction" : "the end";
      return element("div", "row", at, element("span", "quiet", remark));
    }
    const { text, target } = this.data.code[index];
    const holder = this.holes.get(number);
    const hasHole = text.endsWith(" _") && (holder || target !== undefined);
    const line = element("span", "text", hasHole ? text.slice(0, -1) : text);
    if (hasHole) {
      const state = holder ? `open ${holder.name}` : this.filled.has(number) ? "filled" : "";
      line.append(element("span", `hole ${state}`, holder ? "_" : String(target)));
    }
    const note = element("span", `note ${holder?.name ?? ""}`, holder?.name ?? this.became(number));
    return element("div", `row ${index >= this.emitted.before ? "part" : ""}`, at, line, note);
  }

  /** @param {number} jump */
  became(jump) {
    const branch = this.branches.get(jump);
    if (!branch) return "";
    if (!branch.became) return "no branch";
    const { address, opcode, offset } = branch.became;
    return `${address}: ${opcode} ${offset < 0 ? "−" : "+"}${Math.abs(offset)}`;
  }

  /** @param {Reduction} reduction */
  describe({ production, span, actions, attributes }) {
    const calls = actions.map(({ call, lists, target }) => {
      const operands = call === "makelist" ? lists[0] : lists.map(listText);
      const all = target === undefined ? operands : [...operands, target];
      return element("li", call, `${call}(${all.join(", ")})`);
    });
    const results = attributes.map(({ name, list, position }) =>
      element("li", name, `${production[0]}.${name} = ${list ? listText(list) : position}`),
    );
    const place = production.endsWith("ε") ? "at " : "";
    return [
      element("p", "production", production),
      element("p", "quotation", place, this.text.quote(span, 70)),
      element("ul", "actions", ...calls),
      element("ul", "attributes", ...results),
      element("p", "prose quiet", explainProduction(production)),
    ];
  }

  /**
   * What stands in the place of a reduction, before the first and after the last.
   * @param {number} step
   */
  describeEnd(step) {
    const texts = !this.data.steps.length
      ? ["Nothing to backpatch", "This code came with its jumps complete."]
      : step === 0
        ? ["One pass, left to right", "Press Next or → to reduce the first production."]
        : [
            `On the JVM, by the route ${this.route}, without -O`,
            "Beside each jump is the branch that it became: its address, and the offset from " +
              "there to its target. A jump to the next instruction needs no branch, and an " +
              "“if” over a “goto” becomes one branch with the opposite test.",
          ];
    return [element("p", "headline", texts[0]), element("p", "prose", texts[1])];
  }

  waitingLists() {
    /** @type {Map<Holder, number[]>} */
    const lists = new Map();
    for (const [jump, holder] of this.holes) {
      if (!lists.has(holder)) lists.set(holder, []);
      lists.get(holder)?.push(jump);
    }
    const items = [...lists]
      .slice(-MOST_SHOWN)
      .map(([{ name, span }, jumps]) =>
        element(
          "li",
          "",
          element("span", name, `${name} ${listText(jumps)}`),
          element("span", "quiet", this.text.quote(span, 30)),
        ),
      );
    return [items.length ? element("ul", "lists", ...items) : element("p", "quiet", "None.")];
  }
}

/**
 * The jumps that these steps leave unfilled, each with the list that it was last put on.
 * @param {Reduction[]} steps
 */
function openHoles(steps) {
  /** @type {Map<number, Holder>} */
  const holes = new Map();
  for (const { actions, attributes, span } of steps) {
    for (const { call, lists } of actions) {
      if (call === "makelist") holes.set(lists[0][0], { name: "waiting", span });
      if (call === "backpatch") lists[0].forEach((jump) => holes.delete(jump));
    }
    for (const { name, list } of attributes) {
      const holder = { name, span };
      list?.forEach((jump) => holes.set(jump, holder));
    }
  }
  return holes;
}

/** @param {number[]} list */
function listText(list) {
  return `{${list.slice(0, MOST_SHOWN).join(", ")}${list.length > MOST_SHOWN ? ", …" : ""}}`;
}
