// A link carries the program and its options after the `#`, which a browser sends to no server.

import { deflateSync, inflateSync, strFromU8, strToU8 } from "fflate";
import { bytesOf } from "../../src/inspect/explain/page/dom.js";

/** @import { State } from "./protocol" */

/** With these, a short link cannot unpack into more than a page can hold. */
const LONGEST_LINK = 100_000;
const LARGEST_STATE = 1 << 20;

/**
 * Null if the program is too long for a link.
 * @param {State} state
 */
export function toLink(state) {
  const json = strToU8(JSON.stringify(state));
  if (json.length > LARGEST_STATE) return null;
  const base64 = btoa(strFromU8(deflateSync(json), true));
  const packed = base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return packed.length > LONGEST_LINK ? null : `#${packed}`;
}

/**
 * Null if the link is damaged.
 * @param {string} hash
 * @returns {State | null}
 */
export function fromLink(hash) {
  try {
    const bytes = bytesOf(
      hash
        .slice(1, 1 + LONGEST_LINK)
        .replaceAll("-", "+")
        .replaceAll("_", "/"),
    );
    const json = strFromU8(inflateSync(bytes, { out: new Uint8Array(LARGEST_STATE) }));
    return stateOf(JSON.parse(json));
  } catch {
    return null;
  }
}

/**
 * Null if something has the wrong type. The links of earlier releases have fewer fields.
 * @param {Pick<State, "source" | "section" | "view" | "options"> & Partial<State>} stored
 * @returns {State | null}
 */
export function stateOf(stored) {
  const { source, section, view, options, focus } = stored;
  const { input = "", values = "", answer = "", task = "" } = stored;
  const { function: name = "", choices = {}, steps = {} } = focus ?? {};
  const fields = { source, section, view, input, values, answer, task };
  const texts = [...Object.values(fields), name, ...Object.values(options)];
  if (!texts.every((text) => typeof text === "string")) return null;
  if (!Object.values(steps).every(Number.isInteger)) return null;
  const whole = { function: name, choices: { ...choices }, steps: { ...steps } };
  return { ...fields, options: { ...options }, focus: whole };
}
