import { exact, latitude, longitude } from "../format.js";
import { gettext, ngettext } from "../i18n.js";
import { FIELDS, isUsed, METHODS, STATION_FIELDS, valueAt } from "../state/settings_table.js";
import { el, facts } from "../ui/dom.js";

export const detectionNote = () =>
  el(
    "p",
    { class: "callout" },
    gettext(
      "The detection defaults are assumptions, not measurements. Use your own network's figures if you have them.",
    ),
  );

/** @param {unknown} value @param {string} [unit] */
const withUnit = (value, unit = "") =>
  [value]
    .flat()
    .map((v) => exact(Number(v)))
    .join(", ") + (unit && unit !== "°" ? ` ${unit}` : unit);

/** The settings of a finished job, read-only. @param {Settings} settings @param {Presets} presets */
export function settingsView(settings, { parameters }) {
  const { grid, detection, method } = settings;
  const fields = FIELDS.filter(
    (field) => field.group !== "grid" && (field.group !== "detection" || detection) && isUsed(field, settings),
  );
  const rows = fields.map(({ path, label, blank }) => {
    const value = valueAt(settings, path);
    return [label, value === null ? blank : path === "seed" ? String(value) : withUnit(value, parameters[path]?.unit)];
  });
  const list = facts([
    [gettext("Method"), METHODS.find(({ value }) => value === method)?.label ?? method],
    ...rows,
    grid && [
      gettext("Grid"),
      `${latitude(grid.south)}–${latitude(grid.north)}, ${longitude(grid.west)}–${longitude(grid.east)}`,
    ],
    grid && [gettext("Cell size"), withUnit(grid.step_deg, "°")],
  ]);
  const limits = el(
    "p",
    { class: "muted small" },
    gettext("Terrain, ground conductivity and source height are not modelled."),
  );
  return el("div", { class: "stack tight" }, list, detection && detectionNote(), limits);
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
