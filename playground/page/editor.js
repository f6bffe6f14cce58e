// The editor: CodeMirror, with the compiler's tokens, diagnostics and lit span drawn in it.

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { setDiagnostics } from "@codemirror/lint";
import { StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, keymap, lineNumbers, placeholder } from "@codemirror/view";

/** @import { DecorationSet } from "@codemirror/view" */
/** @import { Page, Span } from "../../src/inspect/explain/page/data" */
/** @import { Diagnostic, Position } from "./protocol" */

const COLOURED = new Set(["keyword", "integer", "real", "character", "string"]);
const MOST_TOKENS = 50_000;

/** Marks that move along with the text until they are replaced. */
class Marks {
  /** @type {import("@codemirror/state").StateEffectType<DecorationSet>} */
  replace = StateEffect.define();
  field = StateField.define({
    create: () => Decoration.none,
    update: (marks, { effects, changes }) =>
      effects.find((effect) => effect.is(this.replace))?.value ?? marks.map(changes),
    provide: (field) => EditorView.decorations.from(field),
  });
}

export class Editor {
  tokens = new Marks();
  lit = new Marks();
  fault = new Marks();
  /** The offset in UTF-8 of each position in the text, once it has been needed. */
  offsets = /** @type {Uint32Array | null} */ (null);

  /**
   * @param {HTMLElement} parent
   * @param {object} setup
   * @param {string} setup.label
   * @param {string} setup.hint what it shows while it is empty
   * @param {() => void} setup.onEdit
   * @param {() => void} [setup.onMove]
   * @param {(piece: Span | null) => void} [setup.onPoint] null when the mouse leaves the text
   */
  constructor(parent, { label, hint, onEdit, onMove = () => {}, onPoint = () => {} }) {
    const extensions = [
      lineNumbers(),
      history(),
      keymap.of([...defaultKeymap, ...historyKeymap]),
      placeholder(hint),
      EditorView.contentAttributes.of({ "aria-label": label }),
      EditorView.lineWrapping,
      this.tokens.field,
      this.lit.field,
      this.fault.field,
      EditorView.updateListener.of(({ docChanged, selectionSet }) => {
        if (docChanged) this.offsets = null;
        if (docChanged || selectionSet) queueMicrotask(docChanged ? onEdit : onMove);
      }),
    ];
    this.view = new EditorView({ parent, extensions });
    let pointed = "";
    const point = (/** @type {Span | null} */ piece) => {
      if (String(piece) !== pointed) onPoint(piece);
      pointed = String(piece);
    };
    parent.addEventListener("mousemove", (event) => event.buttons || point(this.pieceAt(event)));
    parent.addEventListener("mouseleave", () => point(null));
  }

  get text() {
    return this.view.state.doc.toString();
  }

  set text(insert) {
    this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert } });
  }

  /**
   * The character before the cursor.
   * @returns {Span}
   */
  get cursor() {
    const { head } = this.view.state.selection.main;
    const offsets = (this.offsets ??= byteOffsets(this.text));
    return [offsets[Math.max(0, head - 1)], offsets[head]];
  }

  get line() {
    const { doc, selection } = this.view.state;
    return doc.lineAt(selection.main.head).number;
  }

  /**
   * The character under the mouse.
   * @param {MouseEvent} event
   * @returns {Span | null}
   */
  pieceAt({ clientX: x, clientY: y }) {
    const near = this.view.posAtCoords({ x, y }) ?? 0;
    const at = [near, near - 1].find((position) => {
      const box = position >= 0 ? this.view.coordsForChar(position) : null;
      return box && box.left <= x && x <= box.right && box.top - 4 <= y && y <= box.bottom + 4;
    });
    const offsets = (this.offsets ??= byteOffsets(this.text));
    return at === undefined ? null : [offsets[at], offsets[at + 1]];
  }

  /**
   * @param {number | null} line
   * @param {string} [note] stands below that line
   */
  markFault(line, note) {
    const { doc } = this.view.state;
    const starts = line && line <= doc.lines ? [doc.line(line).from] : [];
    const attributes = note ? { "data-note": note } : undefined;
    const fault = Decoration.line({ class: "fault", attributes });
    const marks = starts.map((from) => fault.range(from));
    const scrolls = this.view.hasFocus ? [] : starts.map((from) => EditorView.scrollIntoView(from));
    this.view.dispatch({ effects: [this.fault.replace.of(Decoration.set(marks)), ...scrolls] });
  }

  /** @param {Span} span */
  rangeOf(span) {
    const offsets = (this.offsets ??= byteOffsets(this.text));
    return span.map((byte) => {
      let at = Math.min(byte, offsets.length - 1);
      // No position is past its own offset, and each step back is at most three bytes.
      while (offsets[at] > byte) at -= Math.ceil((offsets[at] - byte) / 3);
      return at;
    });
  }

  /**
   * @param {Span} span
   * @param {string} className
   */
  mark(span, className) {
    const [from, to] = this.rangeOf(span);
    return from < to ? [Decoration.mark({ class: className }).range(from, to)] : [];
  }

  /** @param {Page["tokens"]} tokens */
  colour(tokens) {
    const coloured = tokens.slice(0, MOST_TOKENS).filter(([, kind]) => COLOURED.has(kind));
    const marks = coloured.flatMap(([span, kind]) => this.mark(span, kind));
    this.view.dispatch({ effects: this.tokens.replace.of(Decoration.set(marks, true)) });
  }

  /**
   * @param {Span | null} span
   * @param {boolean} scroll
   */
  light(span, scroll) {
    const marks = span ? this.mark(span, "lit-source") : [];
    const moves = scroll && !this.view.hasFocus ? marks : [];
    const scrolls = moves.map(({ from }) => EditorView.scrollIntoView(from));
    this.view.dispatch({ effects: [this.lit.replace.of(Decoration.set(marks)), ...scrolls] });
  }

  /** @param {Position} position */
  placeOf([line, column]) {
    const { doc } = this.view.state;
    const { from, text } = doc.line(Math.min(line, doc.lines));
    return from + [...text.slice(0, 2 * column)].slice(0, column - 1).join("").length;
  }

  /** @param {Diagnostic[]} diagnostics */
  underline(diagnostics) {
    const placed = diagnostics.flatMap(({ severity, message, from, to }) =>
      from && to ? { severity, message, from: this.placeOf(from), to: this.placeOf(to) } : [],
    );
    this.view.dispatch(setDiagnostics(this.view.state, placed));
  }

  /** @param {Position} position */
  goTo(position) {
    this.view.dispatch({ selection: { anchor: this.placeOf(position) }, scrollIntoView: true });
    this.view.focus();
  }
}

/** @param {string} text */
function byteOffsets(text) {
  const offsets = new Uint32Array(text.length + 1);
  for (let at = 0; at < text.length; at++) {
    const unit = text.charCodeAt(at);
    // Each half of a surrogate pair stands for two of its four bytes.
    const isHalf = 0xd800 <= unit && unit < 0xe000;
    offsets[at + 1] = offsets[at] + (unit < 0x80 ? 1 : unit < 0x800 || isHalf ? 2 : 3);
  }
  return offsets;
}
