// The compiler's options, as controls and as arguments. Nothing here knows any one of them.

import { element, find } from "../../src/inspect/explain/page/dom.js";

/** @import { Menu, MenuOption, State } from "./protocol" */

export class Options {
  /** @type {{ control: HTMLInputElement | HTMLSelectElement, option: MenuOption }[]} */
  controls = [];

  /**
   * @param {Menu} menu
   * @param {(flag: string, value: string | null) => void} onChange
   */
  constructor(menu, onChange) {
    this.menu = menu;
    this.onChange = onChange;
  }

  /**
   * @param {HTMLElement} parent
   * @param {(option: MenuOption) => boolean} belongs
   */
  addTo(parent, belongs) {
    for (const option of this.menu.options.filter(belongs)) {
      const control = controlFor(option);
      control.name = option.flag;
      control.addEventListener("input", () => this.onChange(option.flag, valueOf(control, option)));
      const parts = option.value ? [option.flag, control] : [control, option.flag];
      const help = element("span", "help quiet", option.help);
      parent.append(element("label", "", ...parts, help));
      this.controls.push({ control, option });
    }
  }

  /**
   * Whether a view has a use for an option, or for one value of it.
   * @param {string} view
   * @param {string} flag
   * @param {string} [value]
   */
  suits(view, flag, value) {
    const without = this.menu.views.find(({ name }) => name === view)?.without ?? [];
    return !without.includes(flag) && !without.includes(`${flag} ${value}`);
  }

  /**
   * Sets the controls, and hides from a view those that it has no use for.
   * @param {State} state
   */
  show(state) {
    const { view, options } = state;
    for (const { control, option } of this.controls) {
      const value = options[option.flag];
      if (control.type === "checkbox") Object.assign(control, { checked: value !== undefined });
      else if (control !== document.activeElement) control.value = value ?? option.default ?? "";
      if (!control.closest("#views") || !control.parentElement) continue;
      const choices = [...control.querySelectorAll("option")];
      choices.forEach((choice) => (choice.disabled = !this.suits(view, option.flag, choice.value)));
      const isIdle = choices.filter((choice) => !choice.disabled).length === 1;
      control.parentElement.hidden = isIdle || !this.suits(view, option.flag);
    }
    const chips = this.menu.options
      .filter(({ flag }) => flag in options)
      .map((option) => this.chip(option, options[option.flag], this.applies(option, state)));
    find("#given").replaceChildren(...chips);
  }

  /**
   * Whether an option that is set has a part in the open section or view. If not, it waits for one.
   * @param {MenuOption} option
   * @param {Pick<State, "section" | "view" | "options">} state
   */
  applies(option, { section, view, options }) {
    if (section === "practice") return option.is_for_practice;
    if (section !== "views") return option.is_general;
    return option.is_for_views && this.suits(view, option.flag, options[option.flag]);
  }

  /**
   * Shows that an option is set, with a button that takes it away.
   * @param {MenuOption} option
   * @param {string} value
   * @param {boolean} applies
   */
  chip({ flag, help }, value, applies) {
    const button = element("button", applies ? "" : "quiet", `${flag} ${value}`.trim(), " ×");
    button.title = `${help}. ${applies ? "" : "It has no part here. "}Click to take it away.`;
    button.addEventListener("click", () => this.onChange(flag, null));
    return element("li", "", button);
  }

  /**
   * The options that apply, as arguments.
   * @param {Pick<State, "section" | "view" | "options">} state
   */
  flags(state) {
    return this.menu.options
      .filter((option) => option.flag in state.options && this.applies(option, state))
      .map(({ flag, value }) => (value ? `${flag}=${state.options[flag]}` : flag));
  }

  /**
   * Reads the words of a command line.
   * @param {string[]} words
   */
  parse(words) {
    const given = this.menu.options.filter(({ flag }) => words.includes(flag));
    return Object.fromEntries(
      given.map(({ flag, value }) => [flag, value ? words[words.indexOf(flag) + 1] : ""]),
    );
  }
}

/** @param {MenuOption} option */
function controlFor({ value, choices, default: usual }) {
  if (choices.length) {
    const select = document.createElement("select");
    if (!usual) select.append(new Option("auto", ""));
    select.append(...choices.map((choice) => new Option(choice)));
    return select;
  }
  const input = document.createElement("input");
  const type = value ? "text" : "checkbox";
  return Object.assign(input, { type, placeholder: value ?? "", spellcheck: false });
}

/**
 * Null if the option is not given.
 * @param {HTMLInputElement | HTMLSelectElement} control
 * @param {MenuOption} option
 */
function valueOf(control, option) {
  if (!option.value) return "checked" in control && control.checked ? "" : null;
  return [option.default, ""].includes(control.value.trim()) ? null : control.value.trim();
}
