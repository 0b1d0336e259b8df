// The first rows of a file as a table, in which the user marks the columns and says how the numbers are meant.
import { gettext } from "../i18n.js";
import { el, fill, labelled, select } from "../ui/dom.js";

/** @typedef {import("../api/imports.js").ReadOptions} ReadOptions */

const AUTOMATIC = { value: "", label: gettext("Automatic") };

const NO_ROLE = { value: "", label: "–" };
const COORDINATES = [
  { value: "lat", label: gettext("Latitude") },
  { value: "lon", label: gettext("Longitude") },
  { value: "both", label: gettext("Both coordinates") },
];
const STATION_ROLES = [{ value: "name", label: gettext("Name") }];
/** By their names in the option `stroke_columns`. */
const STROKE_ROLES = [
  { value: "time", label: gettext("Date or time") },
  { value: "current", label: gettext("Peak current") },
  { value: "type", label: gettext("Type (CG or IC)") },
  { value: "cloud", label: gettext("Type (1 is cloud)") },
  { value: "ground", label: gettext("Type (1 is ground)") },
  { value: "semi_major", label: gettext("Semi-major axis") },
  { value: "semi_minor", label: gettext("Semi-minor axis") },
  { value: "ellipse_angle", label: gettext("Ellipse's angle") },
  { value: "sensor_count", label: gettext("Number of sensors") },
  { value: "sensor_names", label: gettext("Sensors' names") },
];
/** The roles that several columns can share. */
const IN_PARTS = ["", "lat", "lon", "both", "time"];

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

/** The option `stroke_columns`. A role that was found, and is no longer marked, is switched off. @param {string[]} roles @param {Set<string>} found */
function strokeMarks(roles, found) {
  return STROKE_ROLES.flatMap(({ value }) => {
    const columns = roles.flatMap((role, index) => (role === value ? [index + 1] : [])).join("+");
    return columns || found.has(value) ? [`${value}=${columns || 0}`] : [];
  }).join(",");
}

/** @param {import("./review.js").Reread} reread @param {boolean} [ofStrokes] whether the file is a catalogue */
export function markingTable(reread, ofStrokes = false) {
  /** @type {Set<string>} */
  let found = new Set();
  /** Whether the format lays down where the coordinates are. */
  let isFixed = false;
  /** @type {HTMLSelectElement[]} */
  let pickers = [];
  let shownRows = "";
  const table = el("table");
  const sides = ["S", "W"].map((value) => el("input", { type: "checkbox", value, onchange: apply }));
  const notation = select(NOTATIONS, "", (value) => reread({ coordinate_format: value }));
  const separator = select(SEPARATORS, "", (value) =>
    reread({ separator: value, columns: "", column_order: "", ...(ofStrokes && { stroke_columns: "" }) }),
  );
  const cutting = labelled(gettext("Cut the lines"), separator);
  const element = el(
    "section",
    { class: "marking stack tight", hidden: true },
    el(
      "small",
      {},
      ofStrokes
        ? gettext("Mark the columns. Where the date and the time stand in several, mark each.")
        : gettext("Mark the columns. Where degrees, minutes, seconds or N and S stand apart, mark each."),
    ),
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
    const roles = pickers.map(({ value }) => value);
    const columns = markedBy(
      roles,
      sides.map(({ checked, value }) => (checked ? value : "")),
    );
    const strokes = ofStrokes && { stroke_columns: strokeMarks(roles, found) };
    reread({ ...(!isFixed && { columns, column_order: "" }), ...strokes }, !columns && !isFixed);
  }

  /** @param {FirstRow[]} rows */
  function build(rows) {
    isFixed = false;
    const width = Math.max(0, ...rows.map(({ cells }) => cells.length));
    pickers = rolesOf("", width).map((_, index) => {
      const picker = select([NO_ROLE, ...COORDINATES, ...(ofStrokes ? STROKE_ROLES : STATION_ROLES)], "", (role) => {
        for (const other of pickers)
          if (!IN_PARTS.includes(role) && other !== picker && other.value === role) other.value = "";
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
    /** @param {FirstRow[]} rows @param {ReadOptions} options @param {Partial<Pick<Catalogue["reading"], "marked" | "separator" | "stroke_columns">>} [reading] */
    show(rows, options, reading) {
      const marked = String(options.columns || reading?.marked || "");
      // Rebuilding the table would take the focus from the column in hand.
      if (JSON.stringify(rows) !== shownRows) build(rows);
      shownRows = JSON.stringify(rows);
      for (const [index, role] of rolesOf(marked, pickers.length).entries()) pickers[index].value = role;
      const marks = String(reading?.stroke_columns ?? options.stroke_columns ?? "")
        .split(",")
        .map((mark) => mark.split("="));
      for (const [role, columns = ""] of marks.filter(([role]) => role !== "count")) {
        for (const number of columns.split("+"))
          if (pickers[Number(number) - 1]) pickers[Number(number) - 1].value = role;
      }
      found = new Set(
        [
          ...marks,
          ...String(options.stroke_columns ?? "")
            .split(",")
            .map((mark) => mark.split("=")),
        ].map(([role]) => role),
      );
      isFixed = reading ? reading.marked === null : isFixed;
      for (const option of table.querySelectorAll("option"))
        option.hidden = isFixed && COORDINATES.some(({ value }) => value === option.value);
      for (const side of sides) side.disabled = isFixed;
      for (const side of sides) side.checked = marked.includes(side.value);
      notation.value = String(options.coordinate_format ?? "");
      separator.value = String(options.separator ?? "");
      separator.disabled = reading?.separator === null;
      tint();
    },
  };
}
