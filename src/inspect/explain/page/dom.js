// Small helpers over the DOM. Text only ever enters it as text nodes.

const FIELDS = "select, textarea, [type=text], [contenteditable]";

/**
 * @param {string} tag
 * @param {string} className
 * @param {...(Node | string)} children
 */
export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/**
 * @param {string} selector
 * @param {ParentNode} [root]
 */
export function find(selector, root = document) {
  const found = root.querySelector(selector);
  if (!(found instanceof HTMLElement)) throw new Error(`the page has no ${selector}`);
  return found;
}

/**
 * The value of a data attribute on an event's target or around it.
 * @param {Event} event
 * @param {string} name
 */
export function dataAt(event, name) {
  const target = event.target instanceof Element ? event.target : null;
  return target?.closest(`[data-${name}]`)?.getAttribute(`data-${name}`) ?? null;
}

/**
 * The value of the checked radio button in a group.
 * @param {string} name
 */
export function chosen(name) {
  return /** @type {HTMLInputElement} */ (find(`input[name=${name}]:checked`)).value;
}

/**
 * Fills the line at the foot of the page.
 * @param {...(Node | string)} parts
 */
export function say(...parts) {
  find("#status").replaceChildren(...parts);
}

/**
 * @param {number} value
 * @param {number} least
 * @param {number} most
 */
export function clamp(value, least, most) {
  return Math.max(least, Math.min(most, value));
}

/**
 * Whether a key belongs to the field or the menu that it is pressed in.
 * @param {KeyboardEvent} event
 */
export function isTyping({ target }) {
  return target instanceof Element && !!target.closest(FIELDS);
}

/** @param {string} base64 */
export function bytesOf(base64) {
  const binary = atob(base64);
  return new Uint8Array(binary.length).map((_, at) => binary.charCodeAt(at));
}

/** @param {string} base64 deflated bytes */
export function inflate(base64) {
  const stream = new Blob([bytesOf(base64)]).stream();
  return new Response(stream.pipeThrough(new DecompressionStream("deflate-raw")));
}

/** The JSON that the compiler has put into the page. That of a long program comes deflated. */
export async function embeddedData() {
  const embedded = JSON.parse(find("#data").textContent ?? "");
  return typeof embedded === "string" ? inflate(embedded).json() : embedded;
}

/**
 * @param {string[]} headings
 * @param {{ className?: string, cells: (Node | string)[] }[]} rows
 */
export function table(headings, rows) {
  const head = element("tr", "quiet", ...headings.map((text) => element("th", "", text)));
  const lines = rows.map(({ className = "", cells }) =>
    element("tr", className, ...cells.map((cell) => element("td", "", cell))),
  );
  const whole = element("table", "", head);
  lines.forEach((line) => whole.append(line));
  return whole;
}

/**
 * Brings something into sight within its pane, and scrolls nothing around that.
 * @param {Element | null | undefined} wanted
 */
export function bringIntoSight(wanted) {
  const scroller = wanted?.closest(".body, .canvas");
  if (!wanted || !scroller) return;
  const [inner, outer] = [wanted.getBoundingClientRect(), scroller.getBoundingClientRect()];
  if (inner.top < outer.top || inner.bottom > outer.bottom) {
    scroller.scrollTop += inner.top - outer.top - outer.height / 3;
  }
  if (scroller.matches(".canvas") && (inner.left < outer.left || inner.right > outer.right)) {
    scroller.scrollLeft += inner.left - outer.left - Math.max(0, outer.width - inner.width) / 2;
  }
}
