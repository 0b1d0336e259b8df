// Each district's figures, in a table that sorts and that points at the map.
import { gettext, language } from "../i18n.js";
import { districtEvents, pointAt } from "../map/region.js";
import { button, el, fill, select } from "../ui/dom.js";
import { tableView } from "../ui/parts.js";

/** Those with no value come last either way. @param {number} column @param {number} direction */
const byColumn = (column, direction) => (/** @type {Cell[]} */ first, /** @type {Cell[]} */ second) => {
  const [a, b] = [first[column], second[column]];
  if (column === 0) return direction * a.text.localeCompare(b.text, language);
  if (a.value == null || b.value == null) return Number(a.value == null) - Number(b.value == null);
  return direction * (a.value - b.value);
};

/** Null without districts. The worst served come first. @param {Part[]} [parts] tables to choose from */
export function districtTable(parts = []) {
  const tables = parts.filter((part) => part.type === "table");
  if (tables.length === 0) return null;
  let [chosen, sorted, direction] = [tables[0], 1, 1];
  const holder = el("div");

  /** @param {number} column */
  function sort(column) {
    [sorted, direction] = [column, column === sorted ? -direction : 1];
    draw();
    holder.querySelectorAll("thead button")[column].closest("button")?.focus();
  }

  function draw() {
    sorted = Math.min(sorted, chosen.header.length - 1);
    const rows = [...chosen.rows].sort(byColumn(sorted, direction));
    /** @param {Cell} cell */
    const rowHeading = ({ text, value = 0 }) => button(text, () => pointAt(value, { reveal: true }));
    fill(holder, tableView({ ...chosen, title: "", rows }, { rowHeading, class: "districts" }));
    holder.querySelector("table")?.setAttribute("aria-label", gettext("Districts"));
    for (const [column, heading] of holder.querySelectorAll("thead th").entries()) {
      fill(
        heading,
        button(heading.textContent, () => sort(column)),
      );
      if (column === sorted) heading.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
    }
    for (const [place, row] of holder.querySelectorAll("tbody tr").entries()) {
      const index = rows[place][0].value ?? 0;
      row.setAttribute("data-district", String(index));
      row.addEventListener("pointerenter", () => pointAt(index));
      row.addEventListener("pointerleave", () => pointAt(null));
    }
  }

  /** @param {any} event */
  function follow({ detail }) {
    if (!holder.isConnected) return districtEvents.removeEventListener("point", follow);
    for (const row of holder.querySelectorAll("tbody tr"))
      row.classList.toggle("pointed", row.getAttribute("data-district") === String(detail.index));
  }
  districtEvents.addEventListener("point", follow);

  const options = tables.map(({ title }, index) => ({ value: String(index), label: title }));
  const choice = select(options, "0", (index) => {
    chosen = tables[Number(index)];
    draw();
  });
  choice.setAttribute("aria-label", gettext("What the shares count"));
  draw();
  return el(
    "div",
    { class: "stack tight", id: "districts" },
    el(
      "div",
      { class: "row spread wrap" },
      el("h2", {}, gettext("Districts")),
      tables.length > 1 ? choice : el("span", { class: "muted" }, chosen.title),
    ),
    holder,
  );
}
