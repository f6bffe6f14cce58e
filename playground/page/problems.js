// The list of errors and warnings under the editor.

import { element, find } from "../../src/inspect/explain/page/dom.js";
import { visible } from "../../src/inspect/explain/page/source.js";

/** @import { Editor } from "./editor.js" */
/** @import { Diagnostic } from "./protocol" */

/**
 * @param {Diagnostic[]} diagnostics
 * @param {Editor} editor
 */
export function listProblems(diagnostics, editor) {
  const items = diagnostics.map(({ severity, message, hint, from }) => {
    const place = from ? ` in line ${from[0]}` : "";
    const title = element("b", severity, `${severity}${place}: `);
    const help = element("div", "quiet", visible(hint ?? ""));
    const item = element("li", "", title, visible(message), help);
    if (from) item.addEventListener("click", () => editor.goTo(from));
    return item;
  });
  find("#problems").replaceChildren(...items);
  editor.underline(diagnostics);
}
