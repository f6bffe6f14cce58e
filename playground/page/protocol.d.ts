// What the page and the compiler say to each other. `src/playground` is the other side.

import type { Focus } from "../../src/inspect/explain/page/data";

export interface Request {
  /** `menu`, `view`, `classes`, `run`, `more` of that run, or the name of a section. */
  wanted: string;
  source: string;
  /** The arguments of `tac2jvm show`, without the program. */
  arguments: string[];
  /** For a run: standard input, the program's own arguments, and the milliseconds since 1970. */
  input?: string;
  values?: string[];
  now?: number;
  /** For `practice`, whose arguments are those of `tac2jvm mark`. */
  attempt?: { answer: string; shows_key: boolean };
}

/** What `practice` gives. */
export interface Marked {
  /** As `tac2jvm mark --format json` prints it. An empty answer has none. */
  marking: { verdict: string; line: number | null; reason: string } | null;
  details: string[];
  /** About the answer. */
  warnings: Diagnostic[];
  key: string | null;
}

/** One slice of a run. */
export interface Progress {
  stdout: string;
  stderr: string;
  executed: number;
  /** There is no status if a limit has stopped the run. */
  end: { status: number | null; message: string; line: number | null } | null;
}

export interface Answer<Product> {
  /** Null if there are errors. */
  product: Product | null;
  diagnostics: Diagnostic[];
}

export interface Diagnostic {
  severity: "error" | "warning";
  message: string;
  hint: string | null;
  from?: Position | null;
  to?: Position | null;
}

/** Both count from 1, and a column counts characters. */
export type Position = [line: number, column: number];

export interface Menu {
  /** `without` has the options that are not for a view, as `--steps` or `--format svg`. */
  views: { name: string; help: string; without: string[] }[];
  options: MenuOption[];
}

export interface MenuOption {
  flag: string;
  help: string;
  /** What its value is called, unless it takes none. */
  value: string | null;
  choices: string[];
  default: string | null;
  /** Whether `explain` takes it too. */
  is_general: boolean;
  is_for_views: boolean;
  is_for_practice: boolean;
}

/** All that a link carries. */
export interface State {
  source: string;
  section: string;
  view: string;
  /** The value of each flag that is given; empty for one that takes none. */
  options: Record<string, string>;
  input: string;
  values: string;
  focus: Focus;
  /** What Practice has: the student's answer, and the teacher's words. */
  answer: string;
  task: string;
}

export interface Example {
  group: string;
  title: string;
  task?: string;
  source: string;
  section: string;
  view: string;
  flags: string[];
  values: string;
}
