// The tabs and the switches, and the section that they show. The playground uses this too.

import { BackpatchingTab } from "./backpatching.js";
import { chosen, dataAt, find, isTyping } from "./dom.js";
import { ExecutionTab } from "./execution.js";
import { NumbersTab } from "./numbers.js";
import { OptimiserTab } from "./optimiser.js";
import { PicturesTab } from "./pictures.js";
import { SourceText } from "./source.js";
import { contains } from "./spans.js";
import { TranslationTab } from "./translation.js";

/** @import { Focus, Page, Route, Settings, Span, Tab } from "./data" */

/** @type {Record<string, new (page: Page, text: SourceText, sections: Sections) => Tab>} */
const TABS = {
  translation: TranslationTab,
  backpatching: BackpatchingTab,
  execution: ExecutionTab,
  optimiser: OptimiserTab,
  pictures: PicturesTab,
  numbers: NumbersTab,
};

/** The groups of switches that choose what a section shows. */
const CHOICES = ["form", "calls", "analysis", "picture", "scope"];

export class Sections {
  functionSwitch = /** @type {HTMLSelectElement} */ (find("#function"));
  optimiseSwitch = /** @type {HTMLInputElement} */ (find("#optimised"));
  names = [...find("nav").children].map((button) => button.getAttribute("data-tab") ?? "");
  current = this.names[0];
  /** The sections as the HTML has them, for each new program to start from. */
  blanks = new Map([...find("main").children].map((it) => [it.id, it.cloneNode(true)]));
  /** @type {Map<string, Tab>} */
  tabs = new Map();
  /** @type {Page | null} */
  page = null;
  /** The function that was chosen last. It stays chosen in each program that has it. */
  functionName = "";
  /**
   * The step that each section was left at.
   * @type {Record<string, number>}
   */
  steps = {};

  /** @param {() => void} onSwitch called when the user picks another section, route or `-O` */
  constructor(onSwitch) {
    const open = (/** @type {string | null | undefined} */ name) => this.select(name) && onSwitch();
    find("nav").addEventListener("click", (event) => open(dataAt(event, "tab")));
    find("#theme").addEventListener("click", toggleTheme);
    document.addEventListener("change", ({ target }) => {
      if (!(target instanceof Element)) return;
      if (target === this.functionSwitch) this.functionName = this.functionSwitch.value;
      if (target.closest(".route, .optimise")) onSwitch();
      else if (target.closest("#function, .choice")) this.refresh();
    });
    document.addEventListener("keydown", (event) => {
      if (event.altKey || event.ctrlKey || event.metaKey || isTyping(event)) return;
      open(this.names[Number(event.key) - 1]);
      this.tabs.get(this.current)?.stepper?.onKey(event);
    });
    document.addEventListener("step", (event) => {
      this.steps[this.current] = /** @type {CustomEvent} */ (event).detail;
    });
    this.select(this.current);
  }

  /** @returns {Settings} */
  get settings() {
    return {
      function: this.functionSwitch.selectedIndex,
      route: /** @type {Route} */ (chosen("route")),
      optimised: this.optimiseSwitch.checked,
    };
  }

  /**
   * What the user is looking at, beyond the section.
   * @returns {Focus}
   */
  get focus() {
    const choices = Object.fromEntries(CHOICES.map((name) => [name, chosen(name)]));
    return { function: this.functionName, choices, steps: { ...this.steps } };
  }

  /** What is left out goes back to how the page starts. */
  set focus({ function: name, choices, steps }) {
    this.functionName = name;
    this.steps = { ...steps };
    for (const group of CHOICES) {
      const inputs = [...document.getElementsByName(group)];
      const wanted = inputs.find((it) => it.getAttribute("value") === choices[group]);
      Object.assign(wanted ?? inputs[0], { checked: true });
    }
  }

  /**
   * Goes to a section, if there is one of that name.
   * @param {string | null | undefined} wanted
   */
  select(wanted) {
    if (!wanted || !this.names.includes(wanted)) return false;
    document.body.dataset.shown = this.current = wanted;
    for (const name of this.names) {
      find(`#${name}`).hidden = name !== wanted;
      find(`[data-tab=${name}]`).ariaCurrent = String(name === wanted);
    }
    return true;
  }

  /**
   * Shows a program.
   * @param {Page} page
   */
  load(page) {
    const { functions, settings } = page;
    const kept = functions.findIndex(({ name }) => name === this.functionName);
    this.functionSwitch.replaceChildren(...functions.map(({ name }) => new Option(name, name)));
    this.functionSwitch.selectedIndex = kept < 0 ? settings.function : kept;
    document.body.classList.toggle("one-function", functions.length === 1);
    this.optimiseSwitch.checked = settings.optimised;
    const route = find(`input[name=route][value=${settings.route}]`);
    /** @type {HTMLInputElement} */ (route).checked = true;
    this.page = page;
    this.tabs.clear();
    this.refresh();
  }

  /** Forgets the program, so that no section shows what is out of date. */
  unload() {
    [...this.tabs.keys()].forEach((name) => this.blank(name));
    this.tabs.clear();
    this.page = null;
  }

  refresh() {
    const { page, current } = this;
    if (!page || !(current in TABS)) return;
    if (this.tabs.has(current)) return this.tabs.get(current)?.show(this.settings);
    this.blank(current);
    this.add(new TABS[current](page, new SourceText(page), this));
  }

  /**
   * Shows a new tab as the open section, at the step that it was left at.
   * @param {Tab} tab
   */
  add(tab) {
    const step = this.steps[this.current];
    this.tabs.set(this.current, tab);
    tab.show(this.settings);
    if (step) tab.stepper?.go(step);
  }

  /**
   * Empties a section, and keeps its switches as they are.
   * @param {string} name
   */
  blank(name) {
    const used = find(`#${name}`);
    const blank = /** @type {HTMLElement} */ (this.blanks.get(name)?.cloneNode(true));
    const choices = used.querySelectorAll(".choice");
    blank.querySelectorAll(".choice").forEach((choice, at) => choice.replaceWith(choices[at]));
    blank.hidden = used.hidden;
    used.replaceWith(blank);
  }

  /**
   * Goes to the function that a piece of the source is in.
   * @param {Span | null} piece
   */
  enterFunctionAt(piece) {
    const holds = (this.page?.functions ?? []).map(({ constructs }) =>
      constructs.some((span) => contains(span, piece)),
    );
    if (holds[this.functionSwitch.selectedIndex] || !holds.includes(true)) return;
    this.functionSwitch.selectedIndex = holds.indexOf(true);
    this.functionName = this.functionSwitch.value;
    this.refresh();
  }
}

function toggleTheme() {
  const { dataset } = document.documentElement;
  const prefersDark = matchMedia("(prefers-color-scheme: dark)").matches;
  dataset.theme = (dataset.theme ?? (prefersDark ? "dark" : "light")) === "dark" ? "light" : "dark";
}
