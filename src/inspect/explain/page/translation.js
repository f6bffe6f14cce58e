// Four linked panes: pointing at anything in one lights its counterparts in the others.

import { CodePane } from "./code.js";
import { chosen, dataAt, element, find, say } from "./dom.js";
import { explainOpcode, explainPostfix } from "./glossary.js";
import { SourcePane } from "./source.js";
import { contains, parseSpan, same, smallestAround } from "./spans.js";
import { sayInstruction } from "./status.js";

/** @import { Page, Row, Settings, Span } from "./data" */
/** @import { Sections } from "./sections.js" */
/** @import { SourceText } from "./source.js" */

/**
 * What is pointed at: a construct of the source, or else a row of a pane.
 * @typedef {{ span: Span | null, pane?: CodePane, index?: number }} Target
 */

export class TranslationTab {
  /** @type {Target | null} */
  pinned = null;
  /** @type {Target | null} */
  lit = null;
  /** The piece of the source that the keyboard is on. */
  caret = { line: -1, piece: 0 };

  /**
   * @param {Page} page
   * @param {SourceText} text
   * @param {Sections} sections
   */
  constructor(page, text, sections) {
    const section = find("#translation");
    this.page = page;
    this.text = text;
    this.sections = sections;
    this.function = page.functions[0];
    this.source = new SourcePane(find(".source", section), text);
    this.postfix = new CodePane(find(".postfix", section), text);
    this.threeAddress = new CodePane(find(".three-address", section), text);
    this.bytecode = new CodePane(find(".bytecode", section), text);
    this.panes = [this.postfix, this.threeAddress, this.bytecode];
    this.panes.forEach((pane) => this.listenToCode(pane));
    this.listenToSource();
    section.addEventListener("keydown", (event) => event.key === "Escape" && this.pin(null));
  }

  /** @param {Settings} settings */
  show({ function: index, route, optimised }) {
    const shown = this.page.functions[index];
    const { routes = [], three_address: forms = [] } = this.page.translation?.[index] ?? {};
    const code = routes.find((it) => it.route === route && it.optimised === optimised) ?? routes[0];
    const threeAddress = forms.find((it) => it.optimised === optimised) ?? forms[0];
    const form = /** @type {"tac" | "quads" | "triples"} */ (chosen("form"));
    this.postfix.show(code.postfix);
    this.threeAddress.show(threeAddress[form]);
    this.bytecode.show(code.bytecode);
    this.source.tintLike(code.postfix.rows);
    const kept = shown === this.function && this.pinned?.span;
    this.function = shown;
    this.source.showFromTop(shown.constructs[0]);
    this.pin(kept ? { span: kept } : null);
  }

  /**
   * @param {HTMLElement} scroller
   * @param {(event: Event) => Target | null} targetOf
   */
  listenToPointer(scroller, targetOf) {
    scroller.addEventListener("pointermove", (event) => {
      const target = targetOf(event);
      const isPointing = event.pointerType === "mouse" && !event.buttons;
      if (isPointing && !this.pinned && !sameTarget(target, this.lit)) this.light(target);
    });
    scroller.addEventListener("pointerleave", (event) => {
      if (event.pointerType === "mouse" && !this.pinned) this.light(null);
    });
    scroller.addEventListener("click", (event) => {
      const target = targetOf(event);
      this.pin(sameTarget(target, this.pinned) ? null : target);
    });
  }

  /** @param {CodePane} pane */
  listenToCode(pane) {
    const targetAt = (/** @type {number} */ index) => ({
      span: pane.rows[index].span,
      pane,
      index,
    });
    this.listenToPointer(pane.listing.scroller, (event) => {
      const row = dataAt(event, "row");
      return row === null ? null : targetAt(Number(row));
    });
    const current = () =>
      this.lit?.pane === pane
        ? (this.lit.index ?? -1)
        : pane.rows.findIndex((_, index) => pane.isLit(index));
    pane.listing.onRowKeys(current, (index) => this.pin(targetAt(index)));
  }

  listenToSource() {
    const { listing } = this.source;
    const pieceAt = (/** @type {Event} */ event) => parseSpan(dataAt(event, "span"));
    listing.scroller.addEventListener("click", (event) => this.enterFunctionAt(pieceAt(event)));
    this.listenToPointer(listing.scroller, (event) => this.constructAt(pieceAt(event)));
    listing.onRowKeys(
      () => this.caret.line,
      (line) => this.moveCaret(line, 0),
    );
    listing.scroller.addEventListener("keydown", (event) => {
      const move = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
      if (!move) return;
      event.preventDefault();
      const { line, piece } = this.caret;
      if (line < 0) this.moveCaret(0, 0);
      else this.moveCaret(line, piece + move);
    });
  }

  /**
   * @param {number} line
   * @param {number} wanted
   */
  moveCaret(line, wanted) {
    const pieces = this.text.pieces(line).filter(({ text }) => text.trim());
    const piece = Math.max(0, Math.min(wanted, pieces.length - 1));
    const span = pieces[piece]?.span ?? null;
    this.caret = { line, piece };
    this.enterFunctionAt(span);
    this.pin(this.constructAt(span));
  }

  /** @param {Span | null} piece */
  enterFunctionAt(piece) {
    const { scroller } = this.source.listing;
    const { scrollTop } = scroller;
    this.sections.enterFunctionAt(piece);
    scroller.scrollTop = scrollTop;
  }

  /** @param {Span} piece */
  pointAt(piece) {
    this.pinned = null;
    this.light(this.constructAt(piece));
  }

  /** @param {Span | null} piece */
  constructAt(piece) {
    const span = piece && smallestAround(this.function.constructs, piece);
    return span && { span };
  }

  /** @param {Target | null} target */
  pin(target) {
    this.pinned = target;
    this.light(target);
  }

  /** @param {Target | null} target */
  light(target) {
    this.lit = target;
    this.source.light(target?.span ?? null, !!target?.pane);
    for (const pane of this.panes) {
      pane.light(target ? this.counterparts(target, pane) : () => "", pane !== target?.pane);
    }
    this.describe(target);
  }

  /**
   * @param {Target} target
   * @param {CodePane} pane
   * @returns {(row: Row, index: number) => string}
   */
  counterparts({ span, pane: from, index = -1 }, pane) {
    const part = (/** @type {Row} */ row) => (contains(span, row.span) ? "part" : "");
    if (pane === from) return (row, at) => (at === index ? "lit" : part(row));
    // The assembler says exactly which bytecode each postfix operation became.
    if (from === this.postfix && pane === this.bytecode) {
      return (row) => (row.origin === index ? "lit" : part(row));
    }
    if (from === this.bytecode && pane === this.postfix) {
      return (row, at) => (at === from.rows[index].origin ? "lit" : part(row));
    }
    if (pane.rows.some(part)) return (row) => (same(span, row.span) ? "lit" : part(row));
    // A name has no instruction of its own in three-address code: it is an operand of one.
    const around =
      span &&
      smallestAround(
        pane.rows.map((row) => row.span),
        span,
      );
    return (row) => (same(around, row.span) ? "part" : "");
  }

  /** @param {Target | null} target */
  describe(target) {
    if (!target) {
      say("Point at the source or at an instruction. Click to hold it; the arrow keys move on.");
    } else if (target.pane) {
      const { text, kind, span } = target.pane.rows[target.index ?? 0];
      const isOpcode = target.pane === this.bytecode;
      const entry = isOpcode ? explainOpcode(text.split(" ")[0]) : explainPostfix(kind);
      sayInstruction(text, entry, this.text.quote(span, 40));
    } else {
      const [postfix, threeAddress, bytecode] = this.panes.map(
        (pane) => pane.rows.filter((row) => contains(target.span, row.span)).length,
      );
      const counts = Object.entries({ postfix, "three-address": threeAddress, JVM: bytecode });
      const own = counts.filter(([, count]) => count).map(([form, count]) => `${count} ${form}`);
      const without = counts.filter(([, count]) => !count).map(([form]) => form);
      const isOperand = this.threeAddress.rows.some((row) => contains(row.span, target.span));
      const others = isOperand ? "it is part of the lit instructions" : "it needs none";
      say(
        element("code", "subject", this.text.quote(target.span)),
        own.length ? `Instructions: ${own.join(", ")}. ` : "",
        without.length ? `In ${new Intl.ListFormat("en").format(without)} code, ${others}.` : "",
      );
    }
  }
}

/**
 * @param {Target | null} one
 * @param {Target | null} other
 */
function sameTarget(one, other) {
  if (!one || !other) return one === other;
  return one.pane
    ? one.pane === other.pane && one.index === other.index
    : !other.pane && same(one.span, other.span);
}
