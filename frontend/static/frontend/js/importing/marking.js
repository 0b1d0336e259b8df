// The first rows of a file as a table, in which the user marks the columns and says how the numbers are meant.
import { gettext } from "../i18n.js";
import { el, fill, labelled, select } from "../ui/dom.js";

/** @typedef {import("../api/imports.js").ReadOptions} ReadOptions */

const AUTOMATIC = { value: "", label: gettext("Automatic") };

const ROLES = [
  { value: "", label: "–" },
  { value: "name", label: gettext("Name") },
  { value: "lat", label: gettext("Latitude") },
  { value: "lon", label: gettext("Longitude") },
  { value: "both", label: gettext("Both coordinates") },
];

const NOTATIONS = [
  AUTOMATIC,
  { value: "decimal", label: gettext("Decimal degrees") },
  { value: "degrees_minutes", label: gettext("Degrees.minutes (39.30 is 39°30′)") },
  { value: "packed", label: gettext("Packed (3930 is 39°30′)") },
  ...[
    "tenths",
    "hundredths",
    "thousandths",
    "ten_thousandths",
    "hundred_thousandths",
    "millionths",
    "ten_millionths",
  ].map((value, index) => ({ value, label: gettext("Scaled (%(number)s is 39.5°)", { number: 395 * 10 ** index }) })),
  { value: "arcseconds", label: gettext("Seconds of arc (142200 is 39.5°)") },
];

const SEPARATORS = [
  AUTOMATIC,
  { value: "comma", label: gettext("At commas") },
  { value: "semicolon", label: gettext("At semicolons") },
  { value: "tab", label: gettext("At tabs") },
  { value: "bar", label: gettext("At upright bars") },
  { value: "spaces", label: gettext("At spaces") },
  { value: "numbers", label: gettext("Around every number") },
];

/** Each column's role, from the option `columns`. @param {string} marked such as "2+3,4+5W,1" @param {number} width */
function rolesOf(marked, width) {
  const [lat, lon, name] = [0, 1, 2].map((place) => (marked.split(",")[place]?.match(/\d+/g) ?? []).map(Number));
  return Array.from({ length: width }, (_, index) => {
    const [isLat, isLon] = [lat.includes(index + 1), lon.includes(index + 1)];
    if (isLat || isLon) return isLat && isLon ? "both" : isLat ? "lat" : "lon";
    return name.includes(index + 1) ? "name" : "";
  });
}

/** The option `columns`, or "" until both coordinates are marked. @param {string[]} roles @param {string[]} sides */
function markedBy(roles, sides) {
  /** @param {string[]} wanted */
  const numbers = (...wanted) => roles.flatMap((role, index) => (wanted.includes(role) ? [index + 1] : []));
  const angles = ["lat", "lon"].map((axis) => numbers(axis, "both").join("+"));
  if (angles.includes("")) return "";
  return [angles[0] + sides[0], angles[1] + sides[1], ...numbers("name").slice(0, 1)].join(",");
}

/** @param {import("./review.js").Reread} reread */
export function markingTable(reread) {
  /** @type {HTMLSelectElement[]} */
  let pickers = [];
  let shownRows = "";
  const table = el("table");
  const sides = ["S", "W"].map((value) => el("input", { type: "checkbox", value, onchange: apply }));
  const notation = select(NOTATIONS, "", (value) => reread({ coordinate_format: value }));
  const separator = select(SEPARATORS, "", (value) => reread({ separator: value, columns: "", column_order: "" }));
  const cutting = labelled(gettext("Cut the lines"), separator);
  const element = el(
    "section",
    { class: "marking stack tight", hidden: true },
    el("small", {}, gettext("Mark the columns. Where degrees, minutes, seconds or N and S stand apart, mark each.")),
    el("div", { class: "scrolls", tabindex: 0, role: "group", "aria-label": gettext("First rows") }, table),
    el(
      "div",
      { class: "marking-options" },
      labelled(gettext("Coordinates"), notation),
      cutting,
      el(
        "div",
        {},
        el("label", { class: "check" }, sides[0], gettext("All south")),
        el("label", { class: "check" }, sides[1], gettext("All west")),
      ),
    ),
  );

  function tint() {
    for (const row of table.rows) {
      for (const [index, picker] of pickers.entries()) row.cells[index].dataset.role = picker.value;
    }
  }

  function apply() {
    tint();
    const columns = markedBy(
      pickers.map(({ value }) => value),
      sides.map(({ checked, value }) => (checked ? value : "")),
    );
    reread({ columns, column_order: "" }, !columns);
  }

  /** @param {FirstRow[]} rows */
  function build(rows) {
    const width = Math.max(0, ...rows.map(({ cells }) => cells.length));
    pickers = rolesOf("", width).map((_, index) => {
      const picker = select(ROLES, "", (role) => {
        for (const other of pickers) if (role === "name" && other !== picker && other.value === role) other.value = "";
        apply();
      });
      picker.ariaLabel = gettext("Column %(number)s", { number: index + 1 });
      return picker;
    });
    const lines = rows.map(({ cells }) => el("tr", {}, ...pickers.map((_, index) => el("td", {}, cells[index] ?? ""))));
    fill(table, el("thead", {}, el("tr", {}, ...pickers.map((one) => el("td", {}, one)))), el("tbody", {}, ...lines));
  }

  return {
    element,
    /** @param {FirstRow[]} rows @param {ReadOptions} options @param {Imported["reading"]} [reading] */
    show(rows, options, reading) {
      const marked = String(options.columns || reading?.marked || "");
      // Rebuilding the table would take the focus from the column in hand.
      if (JSON.stringify(rows) !== shownRows) build(rows);
      shownRows = JSON.stringify(rows);
      for (const [index, role] of rolesOf(marked, pickers.length).entries()) pickers[index].value = role;
      for (const side of sides) side.checked = marked.includes(side.value);
      notation.value = String(options.coordinate_format ?? "");
      separator.value = String(options.separator ?? "");
      separator.disabled = reading?.separator === null;
      tint();
    },
  };
}
