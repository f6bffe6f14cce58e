// Keeps the user's work through a reload, and through Back and Forward.
//
// Each entry of the browser's history has a name, and the tab's storage has its latest state under
// that name. The address follows a moment later, since a browser limits how often that may change.

import { say } from "../../src/inspect/explain/page/dom.js";
import { fromLink, stateOf, toLink } from "./link.js";

/** @import { State } from "./protocol" */

const LINK_MILLISECONDS = 400;

export class Drafts {
  timer = 0;

  /** @param {() => State} current */
  constructor(current) {
    this.current = current;
  }

  /** The state of this entry of the history. It is null if its link is damaged or missing. */
  restore() {
    clearTimeout(this.timer);
    try {
      const draft = sessionStorage.getItem(history.state?.draft);
      if (draft) return stateOf(JSON.parse(draft));
    } catch {
      // A browser may refuse its storage, and the link is then all there is.
    }
    return fromLink(location.hash);
  }

  save() {
    if (!history.state?.draft) history.replaceState(newEntry(), "");
    clearTimeout(this.timer);
    this.timer = window.setTimeout(() => this.writeLink(), LINK_MILLISECONDS);
    try {
      sessionStorage.setItem(history.state.draft, JSON.stringify(this.current()));
    } catch {
      if (!this.writeLink()) say("This program is too long to be kept if the page is reloaded.");
    }
  }

  /** Starts a new entry, so that Back returns to the present one. */
  push() {
    this.save();
    this.writeLink();
    history.pushState(newEntry(), "");
  }

  /** Null if the program is too long for a link. */
  writeLink() {
    const link = toLink(this.current());
    history.replaceState(history.state, "", link ?? location.href.split("#")[0]);
    return link;
  }
}

function newEntry() {
  return { draft: `tac2jvm ${Date.now()} ${Math.random()}` };
}
