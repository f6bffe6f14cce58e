// Starts the page of a Jasmin program.

import { AssemblyTab } from "./assembly.js";
import { embeddedData, find } from "./dom.js";

/** @type {import("./data").AssemblyPage} */
const page = await embeddedData();

document.title = `${page.file} · tac2jvm`;
find("h1").textContent = page.file;

const tab = new AssemblyTab(page);
tab.show();
document.addEventListener("keydown", (event) => tab.stepper.onKey(event));
