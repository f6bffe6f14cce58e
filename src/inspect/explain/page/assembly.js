// Starts the page of a Jasmin program.

import { bringIntoSight, embeddedData, find, table } from "./dom.js";
import { Stepper } from "./stepper.js";

/** @type {import("./data").AssemblyPage} */
const { file, rows, steps, ending } = await embeddedData();

document.title = `${file} · tac2jvm`;
find("h1").textContent = file;

const listing = table(
  ["line", "text", "stack"],
  rows.map(({ place, text, types, is_hidden }) => ({
    className: is_hidden ? "hidden" : "",
    cells: [place, text, types ? `[${types.join(", ")}]` : ""],
  })),
);
find(".code .body").append(listing);

const stepper = new Stepper(find("#assembly"), (step) => {
  const current = steps[step - 1];
  listing.querySelector(".lit")?.classList.remove("lit");
  const row = current && listing.children[current.row + 1];
  row?.classList.add("lit");
  bringIntoSight(row);
  find(".stack pre").textContent = current?.stack ?? "[]";
  const printed = steps.slice(0, step).map((it) => it.printed);
  find(".output pre").textContent = printed.join("") + (step === steps.length ? `\n${ending}` : "");
});
stepper.last = steps.length;
stepper.go(0);
document.addEventListener("keydown", (event) => stepper.onKey(event));
