import { el } from "./dom.js";

/** @typedef {import("./dom.js").Child} Child */

/**
 * Each row's first cell is its heading. A heading or a cell that is `false` leaves its column out.
 * @param {string} label
 * @param {Child[]} headings
 * @param {Child[][]} rows
 */
export function table(label, headings, rows) {
  /** @param {Child[]} cells */
  const kept = (cells) => cells.filter((cell) => cell !== false);
  const head = el("tr", {}, ...kept(headings).map((text) => el("th", { scope: "col" }, text)));
  const body = rows.map(([first, ...rest]) =>
    el("tr", {}, el("th", { scope: "row" }, first), ...kept(rest).map((cell) => el("td", {}, cell))),
  );
  const whole = el("table", { class: "data", "aria-label": label }, el("thead", {}, head), el("tbody", {}, ...body));
  return el("div", { class: "scrolls", tabindex: 0 }, whole);
}

/** @param {string} title @param {Child[]} children */
export const section = (title, ...children) => el("div", { class: "stack tight" }, el("h2", {}, title), ...children);

/** @param {string} text */
export const note = (text) => el("p", { class: "muted small" }, text);
