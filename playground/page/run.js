// The run under the editor: its input, its output and how it ends.

import { element, find } from "../../src/inspect/explain/page/dom.js";
import { visible } from "../../src/inspect/explain/page/source.js";

/** @import { Compiler } from "./compiler.js" */
/** @import { Answer, Progress, Request } from "./protocol" */

/** A browser is slow to lay out more than this, so the start of a longer output is dropped. */
const MOST_SHOWN = 50_000;

export class RunPane {
  pane = find("#run");
  input = /** @type {HTMLTextAreaElement} */ (find("#input"));
  values = /** @type {HTMLInputElement} */ (find("#values"));
  output = find("#output");
  /** Each run has a number, and goes on only while that is the latest. */
  latest = 0;
  executed = 0;
  printed = { stdout: "", stderr: "" };

  /**
   * @param {Compiler} compiler
   * @param {{ onEdit: () => void, onFault: (line: number | null) => void }} listeners
   */
  constructor(compiler, { onEdit, onFault }) {
    this.compiler = compiler;
    this.onFault = onFault;
    this.pane.addEventListener("input", onEdit);
    find("#stop").addEventListener("click", () => {
      this.end("stopped", `Stopped after ${this.count}.`);
    });
  }

  /** What a request says of the run. As in a shell, quotation marks keep spaces in a value. */
  get settings() {
    const words = this.values.value.match(/("[^"]*"|\S)+/g) ?? [];
    const values = words.map((word) => word.replace(/"([^"]*)"/g, "$1"));
    // A line that is typed ends with Enter.
    const input = this.input.value.replace(/(?<=[^\n])$/, "\n");
    return { input, values, now: Date.now() };
  }

  get count() {
    return `${this.executed.toLocaleString("en")} instructions`;
  }

  /** @param {Request} request */
  async start(request) {
    this.end("running", "Running…");
    const number = this.latest;
    this.printed = { stdout: "", stderr: "" };
    /** @type {Answer<Progress>} */
    let answer = await this.compiler.ask(request);
    while (number === this.latest && this.take(answer)) {
      answer = await this.compiler.ask({ wanted: "more", source: "", arguments: ["tac"] });
    }
  }

  /**
   * Shows a slice of the run, and tells whether there is more.
   * @param {Answer<Progress>} answer
   */
  take({ product, diagnostics }) {
    if (!product) {
      const reason = diagnostics.find(({ severity }) => severity === "error")?.message;
      this.output.replaceChildren();
      this.end("refused", `It cannot run: ${visible(reason ?? "it was interrupted")}.`);
      return false;
    }
    this.executed = product.executed;
    this.print(product);
    if (!product.end) {
      find("#ending").textContent = `Running: ${this.count}…`;
      return true;
    }
    const { status, message, line } = product.end;
    const stopped = `${message[0].toUpperCase()}${visible(message.slice(1))}.`;
    const text = status === null ? stopped : `Exit status ${status}, after ${this.count}.`;
    this.end(status === 0 ? "ended" : "failed", text);
    this.onFault(line);
    return false;
  }

  /** @param {Progress} progress */
  print({ stdout, stderr }) {
    const { printed, output } = this;
    const isFirst = !printed.stdout && !printed.stderr;
    if (!stdout && !stderr && !isFirst) return;
    const shortened = (/** @type {string} */ text) =>
      text.length > MOST_SHOWN ? `…${text.slice(-MOST_SHOWN)}` : text;
    printed.stdout = shortened(printed.stdout + stdout);
    printed.stderr = shortened(printed.stderr + stderr);
    const messages = element("span", "error", visible(printed.stderr));
    output.replaceChildren(visible(printed.stdout), messages);
    output.scrollTop = output.scrollHeight;
  }

  /**
   * Ends the run that is under way, if there is one.
   * @param {"waiting" | "running" | "stopped" | "refused" | "ended" | "failed"} state
   * @param {string} text
   */
  end(state, text) {
    this.latest++;
    this.pane.dataset.state = state;
    find("#ending").textContent = text;
    this.onFault(null);
  }
}
