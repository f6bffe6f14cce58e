// The controls that move through a sequence of steps, forwards and back.

import { clamp, dataAt, find } from "./dom.js";

const PLAY_MILLISECONDS = 700;

/** @type {Record<string, string | undefined>} */
const KEYS = {
  ArrowLeft: "back",
  ArrowRight: "next",
  Home: "first",
  End: "last",
  " ": "play",
  o: "over",
  u: "out",
};

export class Stepper {
  /** Step 0 is before anything has happened. */
  step = 0;
  last = 0;
  timer = 0;
  /**
   * For a section that can step over and out, the steps that those lead to.
   * @type {() => Record<string, number>}
   */
  leaps = () => ({});

  /**
   * @param {HTMLElement} section
   * @param {(step: number) => void} draw
   */
  constructor(section, draw) {
    const template = /** @type {HTMLTemplateElement} */ (find("#stepper"));
    section.append(template.content.cloneNode(true));
    this.section = section;
    this.draw = draw;
    this.slider = /** @type {HTMLInputElement} */ (find(".stepper input", section));
    this.slider.addEventListener("input", () => this.act("slide"));
    find(".stepper", section).addEventListener("click", (event) => {
      const action = dataAt(event, "action");
      if (action) this.act(action);
    });
  }

  /** @param {KeyboardEvent} event */
  onKey(event) {
    const action = KEYS[event.key];
    // Left and right step even from a group of switches, where up and down still move.
    const isTaken = event.key === " " && event.target instanceof HTMLButtonElement;
    if (!action || isTaken || event.defaultPrevented) return;
    event.preventDefault();
    this.act(action);
  }

  /** @param {string} action */
  act(action) {
    const wasPlaying = this.timer !== 0;
    this.setPlaying(action === "play" && !wasPlaying);
    /** @type {Record<string, number>} */
    const steps = {
      first: 0,
      back: this.step - 1,
      next: this.step + 1,
      last: this.last,
      slide: this.slider.valueAsNumber,
      play: wasPlaying || this.step < this.last ? this.step : 0,
      ...this.leaps(),
    };
    this.go(steps[action] ?? this.step);
  }

  /** @param {boolean} isPlaying */
  setPlaying(isPlaying) {
    clearInterval(this.timer);
    const advance = () => {
      if (!this.section.checkVisibility() || this.step >= this.last) this.setPlaying(false);
      else this.go(this.step + 1);
    };
    this.timer = isPlaying ? window.setInterval(advance, PLAY_MILLISECONDS) : 0;
    find("[data-action=play]", this.section).textContent = isPlaying ? "Pause" : "Play";
  }

  /** @param {number} step */
  go(step) {
    this.step = clamp(step, 0, this.last);
    this.slider.max = String(this.last);
    this.slider.valueAsNumber = this.step;
    find(".stepper output", this.section).textContent = `${this.step} / ${this.last}`;
    this.draw(this.step);
    this.section.dispatchEvent(new CustomEvent("step", { bubbles: true, detail: this.step }));
  }
}
