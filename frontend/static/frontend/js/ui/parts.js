// Lays out what the server has worded: the sentences, headlines and tables of a reply's `shown`.
import { el, facts } from "./dom.js";

/**
 * @typedef {object} TableOptions
 * @property {(cell: Cell, row: number, tableKey: string) => import("./dom.js").Child} [rowHeading] such as a button that points at the map
 * @property {string} [class]
 */

const CLASSES = { finding: "finding", body: false, note: "muted small", basis: "basis small", caution: "callout" };

/** @param {Sentence} sentence */
const sentenceView = ({ text, style }) =>
  style === "heading" ? el("h2", {}, text) : el("p", { class: CLASSES[style] }, text);

/** @param {Headline} headline */
function headlineView({ title, figure, words, facts: rows, key }) {
  return el(
    "div",
    { class: figure && "coverage", "data-key": key || null },
    title ? el("h3", {}, title) : null,
    figure ? el("p", { class: "headline" }, el("strong", {}, figure), el("span", {}, words)) : null,
    facts(rows),
  );
}

/** @param {"th" | "td"} tag @param {Cell} cell @param {import("./dom.js").Child} [content] in place of its text */
function cellView(tag, { text, note, tone, bar }, content) {
  const element = el(
    tag,
    { scope: tag === "th" && "row", class: bar != null && "share" },
    content ?? el("span", { class: !note && tone }, text),
    note && el("small", { class: tone }, note),
  );
  if (bar != null) element.style.setProperty("--share", String(bar));
  return element;
}

/** @param {FigureTable} table @param {TableOptions} [options] */
export function tableView({ title, header, rows, key }, options = {}) {
  const head = el("tr", {}, ...header.map((text) => el("th", { scope: "col" }, text)));
  const body = el("tbody");
  for (const [index, [first, ...rest]] of rows.entries()) {
    const cells = rest.map((cell) => cellView("td", cell));
    body.append(el("tr", {}, cellView("th", first, options.rowHeading?.(first, index, key)), ...cells));
  }
  const table = el(
    "table",
    { class: `data ${options.class ?? ""}`, "data-key": key || null },
    title ? el("caption", {}, title) : null,
    el("thead", {}, head),
    body,
  );
  return el("div", { class: "scrolls", tabindex: 0 }, table);
}

/** @param {Part[] | undefined} parts one section of `shown` @param {TableOptions} [options] for its tables */
export function partViews(parts = [], options = {}) {
  return parts.map((part) => {
    if (part.type === "table") return tableView(part, options);
    return part.type === "headline" ? headlineView(part) : sentenceView(part);
  });
}
