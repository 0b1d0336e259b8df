import { exact, latitude, longitude, threshold } from "../format.js";
import { biasCaveat, groundNote } from "../ground/assumptions.js";
import { gettext, ngettext } from "../i18n.js";
import { FIELDS, isUsed, METHODS, STATION_FIELDS, valueAt } from "../state/settings_table.js";
import { el, facts } from "../ui/dom.js";

/** @param {unknown} value @param {string} [unit] */
const withUnit = (value, unit = "") =>
  [value]
    .flat()
    .map((v) => exact(Number(v)))
    .join(", ") + (unit && unit !== "°" ? ` ${unit}` : unit);

/** @param {string | undefined} method */
export const methodName = (method = "linear") => METHODS.find(({ value }) => value === method)?.label ?? method;

/**
 * Label and value of each number that these settings use. A station's own value is named, as it wins.
 * @param {Settings} settings @param {Station[]} stations
 */
function numbersOf(settings, stations) {
  const rows = /** @type {Record<string, any>[]} */ (stations);
  const isOn = (/** @type {string} */ path) => !path.includes(".") || settings[path.split(".")[0]];
  const fields = FIELDS.filter((field) => field.group !== "grid" && isOn(field.path) && isUsed(field, settings));
  return fields.map((field) => {
    const { path, blank, unit } = field;
    const value = valueAt(settings, path);
    const own = rows.filter((station) => station[path] != null).length;
    let text = value === null ? blank : path === "seed" ? String(value) : withUnit(value, unit);
    if (path === "thresholds_km") text = [value].flat().map(threshold).join(", ");
    else if (path.endsWith("efficiency")) text = `${exact(100 * value)}%`;
    if (own > 0 && own === rows.length) text = gettext("set for each station");
    else if (own > 0) text = gettext("%(value)s, unless a station has its own", { value: text ?? "" });
    return { ...field, text, isSet: value !== null || own > 0 };
  });
}

/** What a figure rests on, to stand beside it. @param {Settings} settings @param {Station[]} stations */
export function basisOf(settings, stations) {
  const sensors = numbersOf(settings, stations).filter(
    ({ path, group, isSet }) =>
      path === "range_km" || (isSet && path !== "thresholds_km" && group !== "rare" && !path.includes(".")),
  );
  return [
    methodName(settings.method),
    ...sensors.map(({ label, text }) => gettext("%(label)s: %(value)s", { label, value: text ?? "" })),
    settings.terrain && gettext("Over the terrain"),
    biasCaveat(settings, stations),
    settings.detection || settings.vhf
      ? gettext("Weak strokes may go unheard")
      : gettext("Every stroke in range is heard"),
  ]
    .filter(Boolean)
    .join(" · ");
}

/** @param {Settings} settings @param {Station[]} stations */
export const basisLine = (settings, stations) => el("p", { class: "basis small" }, basisOf(settings, stations));

/** The settings of a finished job, read-only. @param {Settings} settings @param {Station[]} [stations] */
export function settingsView(settings, stations = []) {
  const { grid, method } = settings;
  const rows = numbersOf(settings, stations)
    .filter(({ text }) => text)
    .map(({ label, text }) => [label, text]);
  const list = facts([
    [gettext("Method"), methodName(method)],
    ...rows,
    grid && [
      gettext("Grid"),
      `${latitude(grid.south)}–${latitude(grid.north)}, ${longitude(grid.west)}–${longitude(grid.east)}`,
    ],
    grid && [gettext("Cell size"), withUnit(grid.step_deg, "°")],
  ]);
  return el("div", { class: "stack tight" }, list, groundNote(settings, stations));
}

/** A folded, read-only table, built when it is first opened. @param {Station[]} stations @param {Presets} presets */
export function stationsView(stations, { parameters }) {
  const rows = /** @type {Record<string, any>[]} */ (stations);
  const own = STATION_FIELDS.filter(({ path }) => rows.some((row) => row[path] != null));
  const headings = [
    gettext("Name"),
    gettext("Latitude"),
    gettext("Longitude"),
    ...own.map(({ path, label }) => `${label} (${parameters[path].unit})`),
  ];
  const details = el(
    "details",
    {},
    el("summary", {}, ngettext("%(count)s station", "%(count)s stations", rows.length)),
  );
  function build() {
    const body = el("tbody");
    for (const row of rows) {
      const values = [row.lat.toFixed(4), row.lon.toFixed(4), ...own.map(({ path }) => String(row[path] ?? "–"))];
      body.append(el("tr", {}, el("td", {}, row.name), ...values.map((value) => el("td", {}, value))));
    }
    const head = el("thead", {}, el("tr", {}, ...headings.map((text) => el("th", { scope: "col" }, text))));
    details.append(el("div", { class: "scrolls", tabindex: 0 }, el("table", { class: "data" }, head, body)));
  }
  details.addEventListener("toggle", build, { once: true });
  return details;
}
