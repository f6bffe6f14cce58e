// A run of the program, one instruction at a time, on the stack and in three-address code.

import { ActivationsPane } from "./activations.js";
import { CodePane } from "./code.js";
import { element, find, say } from "./dom.js";
import { FramePane } from "./frame.js";
import { explainPostfix } from "./glossary.js";
import { SourcePane, visible } from "./source.js";
import { contains, smallestAround } from "./spans.js";
import { sayInstruction } from "./status.js";
import { Stepper } from "./stepper.js";

/** @import { Execution, Move, Page, Value } from "./data" */
/** @import { SourceText } from "./source.js" */

const MOST_VALUES = 100;
const BY_NAME = new Intl.Collator("en", { numeric: true });

export class ExecutionTab {
  /**
   * @param {Page} page
   * @param {SourceText} text
   */
  constructor(page, text) {
    this.section = find("#execution");
    this.execution = /** @type {Execution} */ (page.execution);
    this.text = text;
    this.source = new SourcePane(find(".source", this.section), text);
    this.postfix = new CodePane(find(".postfix", this.section), text);
    this.threeAddress = new CodePane(find(".three-address", this.section), text);
    this.frame = new FramePane(find(".bytecode", this.section), text);
    this.stepper = new Stepper(this.section, (step) => this.draw(step));
    this.source.tintLike(this.execution.functions.flatMap(({ postfix }) => postfix.rows));
    this.activations = new ActivationsPane(find(".calls", this.section), page, this.execution);
    this.stepper.last = this.execution.steps.length;
    this.stepper.step = this.execution.opening;
    this.stepper.leaps = () => this.leaps(this.stepper.step);
  }

  show() {
    this.stepper.go(this.stepper.step);
  }

  /**
   * The activation that a step is in, with its code and the instruction.
   * @param {number} step
   */
  placeOf(step) {
    const { steps, frames, functions } = this.execution;
    const now = steps[Math.max(0, step - 1)];
    const move = now?.postfix ?? now?.quad;
    const frame = move?.frame ?? -1;
    const code = functions[frames[frame]?.function ?? 0];
    const row = step && move ? (now.postfix ? code.postfix : code.tac).rows[move.row] : null;
    return { frame, code, row };
  }

  /**
   * Over is the next statement, past any calls. Out is the first step back in the caller.
   * @param {number} step
   */
  leaps(step) {
    const { depths } = this.activations;
    const here = this.placeOf(step);
    const statementOf = (/** @type {typeof here} */ { code, row }) =>
      row?.span ? (smallestAround(code.statements, row.span) ?? row.span) : null;
    const first = (/** @type {(there: typeof here) => boolean} */ isWanted) => {
      let next = step + 1;
      while (next < this.stepper.last && !isWanted(this.placeOf(next))) next++;
      return next;
    };
    const isOut = (/** @type {typeof here} */ { frame }) =>
      frame !== here.frame && depths[frame] <= depths[here.frame];
    const statement = statementOf(here);
    const isElsewhere = (/** @type {typeof here} */ there) =>
      there.frame === here.frame &&
      !!there.row?.span &&
      !(contains(statement, there.row.span) && contains(statementOf(there), statement));
    return { over: first((there) => isOut(there) || isElsewhere(there)), out: first(isOut) };
  }

  /** @param {number} step */
  draw(step) {
    const { steps, ending, ran } = this.execution;
    const past = steps.slice(0, step);
    const postfixMoves = past.flatMap(({ postfix }) => postfix ?? []);
    const quadMoves = past.flatMap(({ quad }) => quad ?? []);
    const now = steps[step - 1];
    const { frame, code, row } = this.placeOf(step);
    this.postfix.show(code.postfix);
    this.threeAddress.show(code.tac);
    lightMove(this.postfix, now?.postfix, now?.waiting);
    lightMove(this.threeAddress, now?.quad, now?.waiting);

    const own = postfixMoves.filter((move) => move.frame === frame);
    this.drawStack(own.at(-1), own.at(-2));
    this.drawValues(".variables", latestValues(postfixMoves, frame), now?.postfix);
    this.drawValues(".temporaries", latestValues(quadMoves, frame), now?.quad);
    this.drawOutput(postfixMoves, step === steps.length || !ran ? ending : "");
    this.activations.draw(postfixMoves, frame);
    this.frame.draw(code.bytecode, postfixMoves, frame, now?.postfix);

    this.source.light(row?.span ?? null);
    if (row) sayInstruction(row.text, explainPostfix(row.kind), this.text.quote(row.span, 40));
    else
      say("Press Next or → to execute the first instruction. ", element("span", "quiet", ending));
  }

  /**
   * @param {Move | undefined} move
   * @param {Move | undefined} previous
   */
  drawStack(move, previous) {
    const cells = (move?.stack ?? []).map((cell, depth) => {
      const isNew = JSON.stringify(cell) !== JSON.stringify(previous?.stack?.[depth]);
      const quotation = cell.text ?? this.text.quote(cell.span, 40);
      const caption = cell.value === null || cell.value === quotation ? "" : quotation;
      const value = element("span", "value", cell.value ?? (quotation || "?"));
      return element("li", isNew ? "new" : "", value, element("span", "quiet", caption));
    });
    const empty = cells.length ? [] : [element("li", "empty quiet", "empty")];
    find(".stack ol", this.section).replaceChildren(...cells.reverse(), ...empty);
  }

  /**
   * Shows the latest value of everything that the running function can see.
   * @param {string} selector
   * @param {ReturnType<typeof latestValues>} values
   * @param {Move | null | undefined} current
   */
  drawValues(selector, values, current) {
    const items = values.map(({ name, value, changedBy }) =>
      element(
        "li",
        changedBy === current ? "new" : "",
        element("span", "quiet", `${name} = `),
        value,
      ),
    );
    const list = find(`${selector} ul`, this.section);
    list.replaceChildren(...items);
    const changed = list.querySelector(".new");
    if (changed instanceof HTMLElement) list.scrollTop = changed.offsetTop - list.clientHeight / 2;
  }

  /**
   * @param {Move[]} moves
   * @param {string} ending
   */
  drawOutput(moves, ending) {
    const body = find(".output .body", this.section);
    const { starts_late: startsLate, earlier_output: earlier } = this.execution;
    const output = earlier + moves.map((move) => move.output ?? "").join("");
    body.replaceChildren(
      startsLate ? element("p", "prose quiet", "These steps are from the middle of the run.") : "",
      element("pre", "", visible(output)),
      element("p", "ending", ending),
    );
    body.scrollTop = body.scrollHeight;
  }
}

/**
 * @param {CodePane} pane
 * @param {Move | null | undefined} move none while this side waits for the other
 * @param {number | undefined} waiting the row at which it waits
 */
function lightMove(pane, move, waiting) {
  pane.light((_, index) => (index !== (move?.row ?? waiting) ? "" : move ? "lit" : "part"));
}

/**
 * The running function's variables, then the globals, then the elements and fields last touched.
 * @param {Move[]} moves
 * @param {number} frame
 */
function latestValues(moves, frame) {
  /** @type {Map<string, Value & { changedBy: Move, seen: number }>} */
  const latest = new Map();
  moves.forEach((move, seen) => {
    for (const value of move.values ?? []) {
      if (value.storage === "local" && (value.owner ?? move.frame) !== frame) continue;
      const key = `${value.storage} ${value.name}`;
      const before = latest.get(key);
      const changedBy = before?.value === value.value ? before.changedBy : move;
      latest.set(key, { ...value, changedBy, seen });
    }
  });
  return ["local", "global", "object"].flatMap((storage) => {
    const values = [...latest.values()].filter((value) => value.storage === storage);
    const times = values.map(({ seen }) => seen).sort((one, other) => other - one);
    return values
      .filter(({ seen }) => seen >= (times[MOST_VALUES - 1] ?? 0))
      .sort((one, other) => BY_NAME.compare(one.name, other.name));
  });
}
