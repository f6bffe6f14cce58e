// The section in which a student writes an answer, and sees it marked.

import { element, find, say } from "../../src/inspect/explain/page/dom.js";
import { visible } from "../../src/inspect/explain/page/source.js";
import { Editor } from "./editor.js";

/** @import { Marked, State } from "./protocol" */

export class PracticeTab {
  task = /** @type {HTMLInputElement} */ (find("#task"));
  handout = /** @type {HTMLInputElement} */ (find("#handout"));
  showsKey = false;

  /** @param {() => void} onEdit */
  constructor(onEdit) {
    const hint = "Write your answer here. It is marked as you type.";
    this.editor = new Editor(find("#answer"), { label: "Your answer", hint, onEdit });
    this.task.addEventListener("input", onEdit);
    find("#reveal").addEventListener("click", () => {
      this.reveal(!this.showsKey);
      onEdit();
    });
  }

  /** What a request says of the student's work. */
  get attempt() {
    return { answer: this.editor.text, shows_key: this.showsKey };
  }

  /**
   * Another exercise starts with its key hidden.
   * @param {Pick<State, "answer" | "task">} state
   */
  open({ answer, task }) {
    this.editor.text = answer;
    this.task.value = task;
    this.reveal(false);
  }

  /** @param {boolean} isShown */
  reveal(isShown) {
    this.showsKey = isShown;
    find("#reveal").ariaExpanded = String(isShown);
    find("#reveal").textContent = isShown ? "Hide the key" : "Show the key";
  }

  /**
   * With nothing, the source has errors or cannot be marked, and no earlier verdict holds.
   * @param {Marked | null} marked
   * @param {string[]} flags
   */
  show(marked, flags) {
    const { marking = null, details = [], warnings = [], key = null } = marked ?? {};
    const verdict = find("#verdict");
    verdict.dataset.verdict = marking?.verdict ?? "";
    const place = marking?.line ? ` in line ${marking.line}` : "";
    const notes = warnings.map(({ message }) => `warning: ${message}`);
    const heading = element("b", "", `${marking?.verdict}${place}: `);
    verdict.replaceChildren(
      marking ? element("p", "", heading, visible(marking.reason)) : "",
      element("pre", "quiet", visible([...details, ...notes].join("\n"))),
    );
    this.editor.markFault(marking?.line ?? null, visible(marking?.reason ?? ""));
    this.editor.underline(warnings);
    this.handout.hidden = true;
    find("#key").hidden = key === null;
    find("#key pre").textContent = visible(key ?? "");
    const command = ["tac2jvm mark", ...flags, "SOURCE ANSWER"].join(" ");
    say(element("code", "subject", command), "Translate the source on the left, or give its sets.");
  }

  /** @param {string} address */
  async handOut(address) {
    Object.assign(this.handout, { value: address, hidden: false }).select();
    try {
      await navigator.clipboard.writeText(address);
      say("Copied a link that carries the source, the task and the options, but not your answer.");
    } catch {
      say("The link above your answer carries the exercise. Copy it from there.");
    }
  }
}
