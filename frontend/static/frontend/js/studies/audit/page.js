// The page of the audit study.
import { gettext } from "../../i18n.js";
import { warningList } from "../../results/figures.js";
import { tableChart } from "../../ui/chart.js";
import { byId, el, icon } from "../../ui/dom.js";
import { partViews } from "../../ui/parts.js";
import { section } from "../../ui/tables.js";
import { studyPath } from "../api.js";
import { cellMaps } from "./cell_maps.js";

/** Its maps stand among its tables, so the page is one wide column. */
export function stage() {
  byId("stage").remove();
  byId("page").classList.add("audit");
  return null;
}

/** The fitted plan; until there is one, what was asked. @param {Asked<"audit">} study */
export function layout({ name, request, result }) {
  if (!result?.fitted) return { name, stations: request.stations, settings: request.settings };
  const { stations, ...fitted } = /** @type {Settings & {stations: Station[]}} */ (result.fitted);
  const settings = { ...fitted, grid: request.settings.grid };
  return { name: gettext("%(name)s (fitted)", { name: name || gettext("Audit") }), stations, settings };
}

/** @param {Finished<"audit">} study */
export function downloads({ id, result }) {
  /** @type {[file: string, label: string, note: string][]} */
  const files = [
    ["measured.csv", gettext("Measured, by district"), gettext("The table, for a spreadsheet")],
    ["measured.geojson", gettext("Measured, as cells"), gettext("Every measured layer, for GIS")],
    ["measured.tif", gettext("Measured, as a raster"), gettext("Every measured layer, for GIS")],
  ];
  if (result.checks)
    files.push(
      ["checks.csv", gettext("Checks"), gettext("The table, for a spreadsheet")],
      ["checks.geojson", gettext("Checks, as cells"), gettext("Measured, fitted and assumed, for GIS")],
    );
  return files.map(([file, label, note]) => ({ path: studyPath(id) + file, label, note }));
}

/** @param {Finished<"audit">} study */
function nextSteps({ id, result }) {
  const plan = `/?${new URLSearchParams({ study: id })}`;
  const compare = [icon("columns"), gettext("Compare assumed and fitted")];
  return el(
    "div",
    { class: "row wrap" },
    el("a", { class: "button primary", href: plan }, gettext("Plan with the fitted sensors")),
    result.comparison && el("a", { class: "button", href: `/c/${result.comparison}/` }, ...compare),
  );
}

/** @param {Finished<"audit">} study */
export async function views(study) {
  const { id, request, result, shown } = study;
  const [measured, checks] = await Promise.all([
    cellMaps(`${studyPath(id)}measured.geojson`, request),
    result.checks && cellMaps(`${studyPath(id)}checks.geojson`, request),
  ]);
  const opening = [section(gettext("Conclusion"), ...partViews(shown.conclusion)), ...warningList(result.warnings)];
  const ending = section(gettext("What the catalogue measured"), measured, ...partViews(shown.measured));
  if (!result.fitted) return [...opening, ending];
  const charts = shown.charts.map((chart) => tableChart(/** @type {FigureTable} */ (chart).title, [chart]));
  return [
    ...opening,
    nextSteps(study),
    section(gettext("Stations"), ...partViews(shown.stations)),
    section(gettext("Sensors and currents"), ...partViews(shown.parameters)),
    section(
      gettext("Measured, fitted and assumed"),
      ...partViews(shown.checks),
      el("div", { class: "charts" }, ...charts),
      checks,
      ...partViews(shown.check_tables),
    ),
    ending,
  ];
}
