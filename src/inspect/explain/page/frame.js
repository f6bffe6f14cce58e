// The JVM's view of a run: the bytecode, and the operand stack and the local slots of its frame.

import { CodePane } from "./code.js";
import { element, find } from "./dom.js";

/** @import { Code, Move } from "./data" */
/** @import { SourceText } from "./source.js" */

export class FramePane {
  /**
   * @param {HTMLElement} pane
   * @param {SourceText} text
   */
  constructor(pane, text) {
    this.pane = pane;
    this.code = new CodePane(pane, text);
  }

  /**
   * @param {Code} bytecode of the running function
   * @param {Move[]} moves the postfix moves so far
   * @param {number} frame
   * @param {Move | null | undefined} current none while only the three-address code moves
   */
  draw(bytecode, moves, frame, current) {
    const last = moves.findLast((move) => move.frame === frame);
    this.code.show(bytecode);
    this.code.light(({ origin }) => (!last || origin !== last.row ? "" : current ? "lit" : "part"));

    const operands = (last?.stack ?? []).map((cell) => cell.on_jvm ?? cell.value ?? "?");
    const cells = operands.map((value) => element("li", "", value));
    find(".operands", this.pane).replaceChildren(...cells);

    const slots = new Map();
    for (const move of moves) {
      for (const slot of (move.slots ?? []).filter((it) => it.frame === frame)) {
        const before = slots.get(slot.number);
        const changedBy = before?.value === slot.value ? before.changedBy : move;
        slots.set(slot.number, { ...slot, changedBy });
      }
    }
    const items = [...slots.values()]
      .sort((one, other) => one.number - other.number)
      .map(({ number, name, value, changedBy }) => {
        const label = element("span", "quiet", `${number} ${name}: `);
        return element("li", changedBy === current ? "new" : "", label, value);
      });
    find(".slots", this.pane).replaceChildren(...items);
  }
}
