import { gettext, ngettext } from "../i18n.js";
import { button, el, fill, svg } from "../ui/dom.js";
import { millisecondsOf, moment } from "./times.js";

const STEPS = 1000;
const BARS = 125;
const PLAY_MS = 10_000;

/** Bars that rise from `base`, or with a negative `height` hang from it. @param {number[]} places from 0 to STEPS @param {number} base @param {number} height */
function barsPath(places, base, height) {
  const counts = new Array(BARS).fill(0);
  for (const place of places) counts[Math.min(Math.floor((place * BARS) / STEPS), BARS - 1)]++;
  const [most, width] = [Math.max(...counts), STEPS / BARS];
  const bar = (/** @type {number} */ count, /** @type {number} */ index) =>
    count ? `M${index * width} ${base}v${-height * Math.max(count / most, 0.1)}h${width - 1}V${base}z` : "";
  return counts.map(bar).join("");
}

/** The strokes and unmatched pulses over time, and the span of it that the map shows. */
export class Timeline {
  #frame = 0;
  #firstMs = 0;
  #lengthMs = 1;
  /** @type {number[]} */
  #places = [];
  /** @type {HTMLInputElement} */
  #from = el("input", { type: "range", id: "time-from", max: STEPS, oninput: () => this.#dragged(this.#from) });
  /** @type {HTMLInputElement} */
  #to = el("input", { type: "range", id: "time-to", max: STEPS, oninput: () => this.#dragged(this.#to) });
  #play = button(gettext("Play"), () => (this.#frame ? this.#stop() : this.#start()));
  #bars = [svg("path", { class: "strokes" }), svg("path", { class: "unmatched" })];
  #shades = [0, 1].map(() => svg("rect", { class: "outside", height: 100 }));
  #readings = [el("span"), el("span")];
  #count = el("span");
  #container;
  #onChange;

  /** @param {HTMLElement} container @param {(fromMs: number, toMs: number) => void} onChange */
  constructor(container, onChange) {
    this.#container = container;
    this.#onChange = onChange;
    const frame = { viewBox: `0 0 ${STEPS} 100`, preserveAspectRatio: "none", "aria-hidden": "true" };
    fill(
      container,
      this.#play,
      svg("svg", frame, ...this.#bars, ...this.#shades),
      el(
        "div",
        {},
        el("div", {}, el("span", { class: "key" }), this.#count),
        el("div", {}, el("span", { class: "key unmatched" }), gettext("Unmatched pulses")),
      ),
      el("label", { for: "time-from" }, gettext("Start time")),
      this.#from,
      this.#readings[0],
      el("label", { for: "time-to" }, gettext("End time")),
      this.#to,
      this.#readings[1],
    );
  }

  /** @param {Located} located */
  show({ events, unmatched }) {
    const [strokes, pulses] = [events, unmatched].map((rows) => rows.map(({ time }) => millisecondsOf(time)));
    const all = [...strokes, ...pulses].sort((a, b) => a - b);
    if (all.length === 0) return;
    // A little to spare, so that rounding never hides the first or the last.
    [this.#firstMs, this.#lengthMs] = [all[0] - 0.01, all[all.length - 1] - all[0] + 0.02];
    const placeOf = (/** @type {number} */ ms) => ((ms - this.#firstMs) / this.#lengthMs) * STEPS;
    this.#places = strokes.map(placeOf);
    this.#bars[0].setAttribute("d", barsPath(this.#places, 68, 66));
    this.#bars[1].setAttribute("d", barsPath(pulses.map(placeOf), 72, -26));
    [this.#from.valueAsNumber, this.#to.valueAsNumber] = [0, STEPS];
    this.#container.hidden = false;
    this.#update();
  }

  hide() {
    this.#stop();
    this.#container.hidden = true;
  }

  /** One end pushes the other before it. @param {HTMLInputElement} moved */
  #dragged(moved) {
    this.#stop();
    if (this.#from.valueAsNumber > this.#to.valueAsNumber) this.#from.value = this.#to.value = moved.value;
    this.#update();
  }

  #start() {
    const first = (this.#to.valueAsNumber < STEPS ? this.#to : this.#from).valueAsNumber;
    const started = performance.now();
    const advance = () => {
      this.#to.valueAsNumber = first + ((performance.now() - started) / PLAY_MS) * STEPS;
      this.#update();
      if (this.#to.valueAsNumber < STEPS) this.#frame = requestAnimationFrame(advance);
      else this.#stop();
    };
    this.#play.textContent = gettext("Pause");
    advance();
  }

  #stop() {
    cancelAnimationFrame(this.#frame);
    this.#frame = 0;
    this.#play.textContent = gettext("Play");
  }

  #update() {
    const [from, to] = [this.#from.valueAsNumber, this.#to.valueAsNumber];
    const [fromMs, toMs] = [from, to].map((place) => this.#firstMs + (place / STEPS) * this.#lengthMs);
    this.#shades[0].setAttribute("width", String(from));
    this.#shades[1].setAttribute("x", String(to));
    this.#shades[1].setAttribute("width", String(STEPS - to));
    for (const [end, slider] of [this.#from, this.#to].entries()) {
      const text = moment(end ? toMs : fromMs);
      this.#readings[end].textContent = text;
      slider.setAttribute("aria-valuetext", text);
    }
    const shown = this.#places.filter((place) => place >= from && place <= to).length;
    this.#count.textContent = ngettext("%(count)s stroke on the map", "%(count)s strokes on the map", shown);
    this.#onChange(fromMs, toMs);
  }
}
