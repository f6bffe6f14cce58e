// The menu of examples.

import { element, find } from "../../src/inspect/explain/page/dom.js";

/** @import { Example } from "./protocol" */

/**
 * @param {Example[]} examples
 * @param {(example: Example) => void} onChoice
 */
export function listExamples(examples, onChoice) {
  const select = /** @type {HTMLSelectElement} */ (find("#examples"));
  for (const label of new Set(examples.map(({ group }) => group))) {
    const items = examples.flatMap(({ group, title }, at) =>
      group === label ? new Option(title, String(at)) : [],
    );
    select.append(Object.assign(element("optgroup", "", ...items), { label }));
  }
  select.addEventListener("change", () => {
    onChoice(examples[Number(select.value)]);
    select.selectedIndex = 0;
  });
  // On a closed menu, an arrow or a letter would pick an example that the user has not seen.
  select.addEventListener("keydown", (event) => {
    const picks = /^(Arrow.+|Page.+|Home|End|\S)$/.test(event.key);
    if (!picks || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    select.showPicker?.();
  });
}
