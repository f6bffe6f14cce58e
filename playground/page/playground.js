// The playground: an editor, and beside it the sections of `explain` and the views of `show`.

import { AssemblyTab } from "../../src/inspect/explain/page/assembly.js";
import { chosen, dataAt, element, find, say } from "../../src/inspect/explain/page/dom.js";
import { Sections } from "../../src/inspect/explain/page/sections.js";
import { visible } from "../../src/inspect/explain/page/source.js";
import { download, jar } from "./downloads.js";
import { Drafts } from "./drafts.js";
import { Editor } from "./editor.js";
import { toLink } from "./link.js";
import { listExamples } from "./menu.js";
import { Options } from "./options.js";
import { PracticeTab } from "./practice.js";
import { listProblems } from "./problems.js";
import { RunPane } from "./run.js";
import { ViewsTab } from "./views.js";

/** @import { AssemblyPage, Page, Span } from "../../src/inspect/explain/page/data" */
/** @import { Compiler } from "./compiler.js" */
/** @import { Diagnostic, Example, Marked, Menu, State } from "./protocol" */

/** An edit interrupts a compilation that has taken this long. */
const SLOW_MILLISECONDS = 1000;

export class Playground {
  /** @type {State["options"]} */
  given = {};
  /** When the compilation that is under way began. */
  busySince = /** @type {number | null} */ (null);
  isOutdated = false;
  /** The program, its flags and its input, as they were when it was last run. */
  lastRun = "";

  /**
   * @param {Compiler} compiler
   * @param {Menu} menu
   * @param {Example[]} examples
   */
  constructor(compiler, menu, examples) {
    this.compiler = compiler;
    this.drafts = new Drafts(() => this.state);
    this.sections = new Sections(() => this.onSwitch());
    this.views = new ViewsTab(menu, () => this.update());
    this.practice = new PracticeTab(() => this.update());
    this.editor = new Editor(find("#editor"), {
      label: "Program",
      hint: "Type or paste C, Pascal, a slide, three-address code or Jasmin.",
      onEdit: () => this.update(),
      onMove: () => this.followCursor(),
      onPoint: (piece) => this.followMouse(piece),
    });
    this.run = new RunPane(compiler, {
      onEdit: () => this.update(),
      onFault: (line) => this.editor.markFault(line),
    });
    this.options = new Options(menu, (flag, value) => {
      this.give(flag, value);
      this.update();
    });
    this.options.addTo(find("#general"), (option) => option.is_general);
    this.options.addTo(find("#views .options"), (option) => option.is_for_views);
    this.options.addTo(find("#practice .options"), (option) => option.is_for_practice);
    listExamples(examples, (example) => {
      this.drafts.push();
      this.openExample(example);
    });
    this.listen();
    if (location.hash || history.state) this.restore();
    else this.openExample(examples[0]);
  }

  listen() {
    find("#jar").addEventListener("click", () => this.saveJar());
    find("#save").addEventListener("click", () => this.saveView());
    find("#link").addEventListener("click", () => this.copyLink());
    find("#hand-out").addEventListener("click", () => this.handOut());
    find("#again").addEventListener("click", () => this.run.start(this.runRequest));
    find("#from").addEventListener("click", (event) => {
      const from = dataAt(event, "from");
      if (!from) return;
      this.give("--from", { cursor: String(this.editor.line), fault: from }[from] ?? null);
      this.update();
    });
    document.addEventListener("source-lit", (event) => {
      const { span, scroll } = /** @type {CustomEvent} */ (event).detail;
      this.editor.light(this.isCurrent ? span : null, scroll);
    });
    for (const type of ["step", "change"]) addEventListener(type, () => this.drafts.save());
    addEventListener("popstate", () => this.restore());
  }

  /** @returns {State} */
  get state() {
    const { editor, sections, views, run, given: options } = this;
    const { current: section, focus } = sections;
    const [input, values] = [run.input.value, run.values.value];
    const [source, view] = [editor.text, views.name];
    const [answer, task] = [this.practice.editor.text, this.practice.task.value];
    return { source, section, view, options, input, values, focus, answer, task };
  }

  /** Whether the open section is of the text in the editor. */
  get isCurrent() {
    return this.sections.page?.source === this.editor.text;
  }

  /** @param {State} state */
  open({ source, section, view, options, input, values, focus, answer, task }) {
    this.practice.open({ answer, task });
    this.given = options;
    this.views.name = view;
    this.run.input.value = input;
    this.run.values.value = values;
    this.select(section);
    this.sections.focus = focus;
    this.editor.text = source;
    this.update();
  }

  restore() {
    const state = this.drafts.restore();
    if (state) return this.open(state);
    const hint = "it may have been cut short on its way";
    listProblems([{ severity: "error", message: "this link holds no program", hint }], this.editor);
    say("Type a program, or pick an example.");
  }

  /** @param {Example} example */
  openExample({ flags, ...example }) {
    const focus = { function: "", choices: {}, steps: {} };
    const options = this.options.parse(flags);
    this.open({ task: "", ...example, options, input: "", answer: "", focus });
  }

  /**
   * @param {string} flag
   * @param {string | null} value
   */
  give(flag, value) {
    if (value === null) delete this.given[flag];
    else this.given[flag] = value;
    // The steps are then those of another part of the run.
    if (flag === "--from") delete this.sections.steps.execution;
  }

  /**
   * The page in hand has only the section that it was asked for.
   * @param {string} section
   */
  select(section) {
    this.sections.select(section);
    this.sections.unload();
  }

  onSwitch() {
    const { page, settings, current } = this.sections;
    if (page && settings.route !== page.settings.route) this.give("--via", settings.route);
    if (page && settings.optimised !== page.settings.optimised) {
      this.give("-O", settings.optimised ? "" : null);
      this.give("--passes", null);
    }
    this.select(current);
    this.update();
  }

  /**
   * @param {string} wanted
   * @param {string} [view]
   * @param {string[]} [flags] in the place of those that are set
   */
  request(wanted, view = this.views.name, flags = undefined) {
    const section = wanted === "view" ? "views" : wanted;
    const words = [view, ...(flags ?? this.options.flags({ ...this.state, section }))];
    return { wanted, source: this.editor.text, arguments: words, ...this.run.settings };
  }

  /** What the open section needs. */
  get sectionRequest() {
    const { current } = this.sections;
    if (current !== "practice") return this.request(current === "views" ? "view" : current);
    const words = this.options.flags(this.state);
    return { ...this.request(current), arguments: words, attempt: this.practice.attempt };
  }

  get runRequest() {
    return this.request("run", "tac");
  }

  /** Compiles the text. Edits that come meanwhile are compiled together afterwards. */
  async update() {
    this.options.show(this.state);
    this.drafts.save();
    this.isOutdated = true;
    if (this.busySince !== null) {
      if (performance.now() - this.busySince <= SLOW_MILLISECONDS) return;
      // The run goes with the worker.
      this.lastRun = "";
      return this.compiler.abandon();
    }
    document.body.ariaBusy = "true";
    while (this.isOutdated) {
      this.isOutdated = false;
      this.busySince = performance.now();
      const answer = await this.compiler.ask(this.sectionRequest);
      this.busySince = null;
      if (!this.isOutdated) this.show(answer.product, answer.diagnostics);
    }
    document.body.ariaBusy = "false";
  }

  /**
   * After an error, the last good panes stay, faintly.
   * @param {Page | AssemblyPage | Marked | string | null} product
   * @param {Diagnostic[]} diagnostics
   */
  show(product, diagnostics) {
    listProblems(diagnostics, this.editor);
    find("main").classList.toggle("stale", product === null);
    this.editor.light(null, false);
    this.runIfChanged(diagnostics.some(({ severity, from }) => severity === "error" && from));
    if (product === null) {
      this.practice.show(null, []);
      return say("The panes follow again once the program compiles.");
    }
    const isJasmin = typeof product !== "string" && "rows" in product;
    document.body.classList.toggle("jasmin", isJasmin);
    if (typeof product === "string") {
      this.views.show(product, this.options.flags(this.state));
    } else if ("marking" in product) {
      this.practice.show(product, this.options.flags(this.state));
    } else if (isJasmin) {
      this.sections.unload();
      this.sections.blank("assembly");
      this.sections.add(new AssemblyTab(product));
      this.editor.colour([]);
      say("Jasmin is bytecode already, so every section steps through it. Views has its class.");
    } else {
      this.sections.load(product);
      this.editor.colour(product.tokens);
      this.followCursor();
    }
  }

  /** @param {boolean} hasErrors */
  runIfChanged(hasErrors) {
    const request = this.runRequest;
    const key = JSON.stringify({ ...request, now: 0 });
    if (key === this.lastRun) return;
    this.lastRun = hasErrors ? "" : key;
    if (hasErrors) this.run.end("waiting", "It runs again once it compiles.");
    else this.run.start(request);
  }

  followCursor() {
    if (!this.isCurrent || !this.editor.view.hasFocus) return;
    this.sections.enterFunctionAt(this.editor.cursor);
    this.sections.tabs.get(this.sections.current)?.pointAt?.(this.editor.cursor);
  }

  /** @param {Span | null} piece */
  followMouse(piece) {
    if (!piece || !this.isCurrent) return this.followCursor();
    // A picture stays, or the mouse would change it on its way to Save.
    if (this.sections.current === "translation") this.sections.enterFunctionAt(piece);
    this.sections.tabs.get(this.sections.current)?.pointAt?.(piece);
  }

  async copyLink() {
    if (!this.drafts.writeLink()) return say("This program is too long for a link.");
    try {
      await navigator.clipboard.writeText(location.href);
      say("Copied a link that carries the program, its input and what you are looking at.");
    } catch {
      say("The address of this page carries the program and its options. Copy it from there.");
    }
  }

  handOut() {
    const link = toLink({ ...this.state, answer: "" });
    if (!link) return say("This exercise is too long for a link.");
    return this.practice.handOut(location.href.split("#")[0] + link);
  }

  /**
   * What a request gives for the text as it is now. If it gives nothing, this says why.
   * @template Product
   * @param {import("./protocol").Request} request
   * @returns {Promise<Product | null>}
   */
  async forSaving(request) {
    const { product, diagnostics } = await this.compiler.ask(request);
    const error = diagnostics.find(({ severity }) => severity === "error");
    if (error) say(`Nothing was saved: ${visible(error.message)}.`);
    return product;
  }

  async saveJar() {
    const classes = await this.forSaving(this.request("classes"));
    if (!classes) return;
    download("program.jar", jar(classes));
    const hasWarning = !!document.querySelector("#problems .warning");
    const command = element("code", "effect", "java -jar program.jar");
    say(hasWarning ? "See the warning under the editor, before you run" : "Run it with", command);
  }

  /** Saves the open view, or the open picture as `show` draws it. */
  async saveView() {
    const isView = this.sections.current === "views";
    const request = isView ? this.request("view") : this.pictureRequest();
    const format = request.arguments.find((word) => word.startsWith("--format="))?.split("=")[1];
    const text = await this.forSaving(request);
    /** @type {Record<string, string>} */
    const extensions = { markdown: "md", latex: "tex", jasmin: "j" };
    const extension = format ? (extensions[format] ?? format) : "txt";
    if (text !== null) download(`${request.arguments[0]}.${extension}`, text);
  }

  pictureRequest() {
    const view = chosen("picture").replace("_", "-");
    const ofSections = this.options.flags(this.state);
    const flags = this.options
      .flags({ ...this.state, section: "views", view })
      .filter((flag) => ofSections.includes(flag))
      // Of the pictures, only the flow graph follows the optimiser.
      .filter((flag) => view === "cfg" || !/^(-O|--passes)/.test(flag));
    const only = `--function=${this.sections.functionSwitch.value.replaceAll("`", "")}`;
    return this.request("view", view, ["--format=svg", only, ...flags]);
  }
}
