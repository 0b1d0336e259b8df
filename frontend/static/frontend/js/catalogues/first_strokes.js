// The first strokes of a catalogue as they were read, so that a misread column shows at a glance.
import { exact } from "../format.js";
import { gettext } from "../i18n.js";
import { el } from "../ui/dom.js";

/** @param {number | null} value */
const number = (value) => (value === null ? "" : exact(value));

/** @param {Catalogue} catalogue */
export function firstStrokes({ reading, sensor_count_cap: cap }) {
  /** @type {Record<string, string>} */
  const types = { CG: gettext("Ground stroke"), IC: gettext("Cloud pulse") };
  const headings = [
    gettext("Time"),
    gettext("Latitude"),
    gettext("Longitude"),
    gettext("Current (kA)"),
    gettext("Type"),
    gettext("Semi-major axis (km)"),
    gettext("Sensors"),
  ];
  const rows = (reading.first_strokes ?? []).map((stroke) => [
    stroke.time?.replace("T", " ").slice(0, 23),
    number(stroke.lat),
    number(stroke.lon),
    number(stroke.current_ka),
    types[stroke.type ?? ""],
    number(stroke.semi_major_km),
    stroke.sensors.join(", ") || (cap && stroke.sensor_count === cap ? `≥ ${cap}` : number(stroke.sensor_count)),
  ]);
  return el(
    "div",
    { class: "scrolls", tabindex: 0, role: "group", "aria-label": gettext("The first strokes, as they were read") },
    el(
      "table",
      {},
      el("thead", {}, el("tr", {}, ...headings.map((text) => el("th", { scope: "col" }, text)))),
      el("tbody", {}, ...rows.map((cells) => el("tr", {}, ...cells.map((text) => el("td", {}, text || "–"))))),
    ),
  );
}
