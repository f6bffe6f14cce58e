// The menu of examples: the commands in the tables of the docs, and some whole programs.

import { readFileSync } from "node:fs";
import { join } from "node:path";

/** @import { Example } from "./page/protocol" */

const PROGRAMS = ["gcd.c", "sieve.c", "quicksort.c", "hanoi.pas", "queens.pas", "quicksort.pas"];
const FIRST = `s = 0;
while (i < n && s < 100) {
  if (i % 2 == 0)
    s = s + i * i;
  i = i + 1;
}
`;
/** Each has a title, a task, a source and its flags. */
const EXERCISES = [
  ["triples", "Translate into triples.", "a := b * -c + b * -c", "--as", "triples"],
  ["postfix", "Translate into postfix.", "x = (a + b) * (c - d / 2);", "--as", "postfix"],
  [
    "a loop over an array",
    "Translate into three-address code. An int is 4 bytes wide.",
    "int a[10]; int i, n, s;\nwhile (i < n && a[i] != 0) {\n    s = s + a[i];\n    i = i + 1;\n}\n",
    ...["--as", "tac"],
  ],
  [
    "truelist and falselist",
    "Give both lists. The first instruction is 100.",
    "x < 100 || x > 200 && x != y",
    ...["--as", "backpatch"],
  ],
];
/** The section that stands for each command. */
const SECTIONS = { show: "views", compare: "numbers", run: "execution" };

/**
 * @param {string} root the repository
 * @returns {Example[]}
 */
export function examples(root) {
  const read = (/** @type {string} */ path) => readFileSync(join(root, path), "utf8");
  const program = (/** @type {string} */ title, /** @type {string} */ source) => {
    const values = source === FIRST ? "n=5" : "";
    const opening = { section: "translation", view: "tac" };
    return { group: "Programs", title, source, flags: [], values, ...opening };
  };
  return [
    program("a loop", FIRST),
    ...PROGRAMS.map((name) => program(name, read(`fixtures/algorithms/${name}`))),
    ...EXERCISES.map(([title, task, source, ...flags]) => {
      const opening = { section: "practice", view: "tac", values: "" };
      return { group: "Exercises", title, task, source, flags, ...opening };
    }),
    ...read("docs/exercises.md").split("\n").flatMap(topic),
  ];
}

/**
 * @param {string} row
 * @returns {Example[]}
 */
function topic(row) {
  const cells = row.match(/^\| (.*?) \|(.*?)\| `tac2jvm (show|compare|run) (.*?)-e '(.*)'` \|/);
  if (!cells) return [];
  const [, name, figure, command, words, source] = cells;
  const flags = words.trim().split(" ");
  return [
    {
      group: "Topics of the lectures",
      title: name.replaceAll("`", "") + (figure.trim() && ` (${figure.trim()})`),
      source: source.replaceAll("\\|", "|"),
      section: SECTIONS[/** @type {keyof SECTIONS} */ (command)],
      view: command === "show" ? flags[0] : "tac",
      flags,
      values: "",
    },
  ];
}
