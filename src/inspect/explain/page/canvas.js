// A pane that shows a picture, which can be zoomed.

import { clamp, dataAt, element, find } from "./dom.js";

const ZOOM_STEP = 1.25;
/** A picture opens as large as fits within these. Below the first, its labels cannot be read. */
const OPENING_ZOOMS = { least: 1, most: 1.8 };

/**
 * The zoom that the user has chosen in each section. It outlives the section's pictures.
 * @type {Map<string, number>}
 */
const chosenZooms = new Map();

export class Canvas {
  zoom = 1;
  /** @type {string | null | undefined} */
  markup = undefined;

  /** @param {HTMLElement} pane */
  constructor(pane) {
    this.area = find(".canvas", pane);
    this.section = pane.closest("section")?.id ?? "";
    find(".zoom", pane).addEventListener("click", (event) => {
      this.setZoom(clamp(this.zoom * ZOOM_STEP ** Number(dataAt(event, "zoom")), 0.05, 8));
      chosenZooms.set(this.section, this.zoom);
    });
  }

  /** @param {string | null} markup */
  show(markup) {
    if (markup === this.markup) return;
    this.markup = markup;
    if (!markup) {
      const reason = "There is no such picture of this function, or it is too large for the page.";
      this.area.replaceChildren(element("p", "quiet", reason));
      return;
    }
    // The compiler has escaped every label in this SVG.
    this.area.innerHTML = markup;
    const { width, height } = this.area.querySelector("svg")?.viewBox.baseVal ?? new DOMRect();
    const { clientWidth, clientHeight } = this.area;
    const fit = Math.min((clientWidth - 8) / width, (clientHeight - 8) / height);
    const { least, most } = OPENING_ZOOMS;
    this.setZoom(chosenZooms.get(this.section) ?? clamp(fit, least, most));
    // The top of a wide tree is in the middle, and its corners are empty.
    const boxes = [...this.area.querySelectorAll("text")].map((it) => it.getBoundingClientRect());
    const top = boxes.reduce((best, box) => (box.top < best.top ? box : best), boxes[0]);
    const middle = this.area.getBoundingClientRect().left + clientWidth / 2;
    this.area.scrollTo(this.area.scrollLeft + (top ? top.left - middle : 0), 0);
  }

  /** @param {number} zoom */
  setZoom(zoom) {
    this.zoom = zoom;
    const picture = this.area.querySelector("svg");
    if (!picture) return;
    picture.style.width = `${picture.viewBox.baseVal.width * zoom}px`;
    picture.style.height = `${picture.viewBox.baseVal.height * zoom}px`;
  }
}
