// The JSON that the compiler puts into the page. `../mod.rs` and its neighbours write it.

/** Byte offsets into the source, as UTF-8. */
export type Span = [start: number, end: number];
export type Route = "postfix" | "tac" | "tac-naive";

export interface Page {
  file: string;
  source: string;
  tokens: [Span, kind: string][];
  functions: FunctionData[];
  /** What the switches start at. */
  settings: Settings;
  // The playground gets only the open section. Each list has an entry for each function.
  translation: Translation[] | null;
  /** Empty for three-address text. */
  backpatching: Backpatching[] | null;
  execution: Execution | null;
  /** Null for a long program too. */
  optimiser: Optimiser | null;
  /** SVG by the picture's name, or null where there is nothing to draw. */
  pictures: Record<string, string | null>[] | null;
  comparison: { functions: Numbers[]; total: Numbers; remark: string } | null;
}

export interface Settings {
  function: number;
  route: Route;
  optimised: boolean;
}

export interface Focus {
  function: string;
  /** The value of each group of switches, such as `picture`. */
  choices: Record<string, string>;
  /** By the name of the section. */
  steps: Record<string, number>;
}

export interface FunctionData {
  name: string;
  /** The expressions and statements that can be pointed at. */
  constructs: Span[];
}

export interface Translation {
  routes: { route: Route; optimised: boolean; postfix: Code; bytecode: Code }[];
  three_address: ThreeAddress[];
}

export interface ThreeAddress {
  optimised: boolean;
  tac: Code;
  quads: Code;
  triples: Code;
}

export interface Code {
  rows: Row[];
  summary: string;
}

export interface Row {
  /** Its position, label or offset. */
  at: string;
  text: string;
  span: Span | null;
  /** The rows that it can jump to. */
  targets?: number[];
  /** Which postfix operation it is. */
  kind?: string;
  /** The variable behind a slot. */
  note?: string;
  /** The row of postfix code that this bytecode is for. */
  origin?: number;
}

export interface Backpatching {
  /** A hole is a `_` at the end of the text. */
  code: { number: number; text: string; span: Span | null; target?: number }[];
  steps: Reduction[];
  /** On the route that the page was made for, and on others by their names. */
  branches: { jump: number; target: number; became: Branch | null }[];
  other_routes?: Record<string, Backpatching["branches"]>;
}

export interface Branch {
  address: number;
  opcode: string;
  offset: number;
}

export interface Reduction {
  production: string;
  span: Span | null;
  actions: { call: string; lists: number[][]; target?: number }[];
  attributes: { name: string; list?: number[]; position?: number }[];
  /** The number of the next instruction to be emitted. */
  next: number;
}

export interface Execution {
  /** False if it cannot run: the steps then go down the listing, without values. */
  ran: boolean;
  ending: string;
  /** Whether the run has had steps before the first of these, and what it printed then. */
  starts_late: boolean;
  earlier_output: string;
  /** The step that the page opens at. */
  opening: number;
  /** The code exactly as it runs. `table` is an index into `tables`. */
  functions: {
    postfix: Code;
    tac: Code;
    bytecode: Code;
    statements: Span[];
    table: number | null;
  }[];
  tables: SymbolTable[];
  frames: Activation[];
  /** If one side has no move, `waiting` is the row at which it rests. */
  steps: { postfix: Move | null; quad: Move | null; waiting?: number }[];
}

export interface Activation {
  function: number;
  caller: number | null;
  access_link: number | null;
  arguments: string[];
  result: string | null;
}

export interface SymbolTable {
  name: string;
  parent: string | null;
  width: number;
  symbols: { name: string; type: string; offset: number | null; width: number | null }[];
}

export interface Optimiser {
  passes: PassHistory[];
  liveness: DataFlow[];
  reaching: DataFlow[];
  available: DataFlow[];
  graphs: (string | null)[];
}

export interface PassHistory {
  code: PassLine[];
  passes: { pass: string; summary: string; code: PassLine[] }[];
  left_out: number;
}

export interface PassLine {
  label: string | null;
  text: string;
  span: Span | null;
  change?: "added" | "removed" | "changed" | "moved";
  was?: string;
  reason?: string;
}

export interface DataFlow {
  /** The first is ENTRY, and the last EXIT. */
  blocks: {
    name: string;
    code: { span: Span | null }[];
    successors: { to: number }[];
    gen: string[];
    kill: string[];
  }[];
  /** The sets as they start, and after each round. */
  rounds: { blocks: { in: string[]; out: string[] }[] }[];
  /** The names of the blocks, as a round takes them. */
  order: string[];
}

/** One executed instruction. */
export interface Move {
  frame: number;
  row: number;
  /** The operand stack after it, from the bottom. `on_jvm` is a value without its source type. */
  stack?: { value: string | null; on_jvm?: string; span: Span | null; text?: string }[];
  /** The values that it shows variables to have. */
  values?: Value[];
  slots?: { frame: number; number: number; name: string; value: string }[];
  output?: string;
}

export interface Value {
  name: string;
  value: string;
  storage: "local" | "global" | "object";
  /** The activation that a local belongs to. */
  owner?: number;
}

export interface Numbers {
  name: string;
  intermediate: ({ form: string; optimised: boolean } & Record<string, number>)[];
  jvm: ({ route: Route; optimised: boolean } & Record<string, number>)[];
}

/** One of the page's sections. */
export interface Tab {
  show(settings: Settings): void;
  /** Lights what belongs to a piece of the source. */
  pointAt?(piece: Span): void;
  stepper?: { onKey(event: KeyboardEvent): void; go(step: number): void };
}

/** The page of a Jasmin program. */
export interface AssemblyPage {
  file: string;
  rows: { place: string; text: string; types: string[] | null; is_hidden: boolean }[];
  steps: { row: number; stack: string; printed: string }[];
  ending: string;
}
