// Starts the page of `explain`, on the JSON that the compiler has put into it.

import { embeddedData, find } from "./dom.js";
import { Sections } from "./sections.js";
import { visible } from "./source.js";

/** @import { Page } from "./data" */

/** @type {Page} */
const page = await embeddedData();

document.title = `${visible(page.file)} · tac2jvm`;
find("h1").textContent = visible(page.file);
const lines = page.source.trimEnd().split("\n");
const isSlide = lines.length <= 12 && lines.every((line) => line.length <= 36);
document.body.classList.toggle("slide", isSlide);

const sections = new Sections(() => {
  // The slash keeps the browser from scrolling to the section of that name.
  history.replaceState(null, "", `#/${sections.current}`);
  sections.refresh();
});
sections.select(location.hash.slice("#/".length));
sections.load(page);
