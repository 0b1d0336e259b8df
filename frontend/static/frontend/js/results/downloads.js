import { evaluationPath } from "../api/evaluations.js";
import { send } from "../api/http.js";
import { gettext } from "../i18n.js";
import { hasLook } from "../map/looks.js";
import { openDialog } from "../ui/dialog.js";
import { button, el, icon } from "../ui/dom.js";
import { messageOf } from "../ui/notices.js";
import { saveFile } from "../ui/save_file.js";
import { currentLayer } from "./layers.js";

/** @typedef {{path: string, label: string, note: string, query?: import("../api/http.js").Query}} Download */

const WORDED = { worded: true };

/** The documents of an evaluation, a comparison or a study. @param {string} path @param {unknown} hasDistricts @returns {Download[]} */
export function reportDownloads(path, hasDistricts) {
  const districts = { label: gettext("Districts"), note: gettext("Each district's figures, for a spreadsheet") };
  const query = { time_zone: Intl.DateTimeFormat().resolvedOptions().timeZone };
  return [
    {
      query,
      path: `${path}report.pdf`,
      label: gettext("Report"),
      note: gettext("Conclusion, maps and assumptions, to print"),
    },
    {
      path: `${path}report.docx`,
      label: gettext("Report in Word"),
      note: gettext("The same document, to edit"),
      query,
    },
    ...(hasDistricts ? [{ path: `${path}districts.csv`, ...districts, query: WORDED }] : []),
  ];
}

/** An evaluation's maps and data, of the layer in view. @param {string} path @returns {Download[]} */
export function mapDownloads(path) {
  const layer = currentLayer();
  /** @type {[file: string, label: string, note: string, query?: Download["query"]][]} */
  const files = [
    ["map.png", gettext("Map image"), gettext("This layer, for slides and papers"), { layer, clip: hasLook("clip") }],
    ["map.kmz", gettext("Google Earth"), gettext("This layer and the stations"), { layer }],
    ["layers.gpkg", gettext("GeoPackage"), gettext("Bands, lines, stations and districts, styled for QGIS"), { layer }],
    ["contours.geojson", gettext("Contours"), gettext("This layer's bands, for web maps"), { layer }],
    ["raster.tif", gettext("GeoTIFF"), gettext("Every layer as a raster, for GIS")],
    ["grid.csv", gettext("Grid values"), gettext("One row for each cell"), WORDED],
    ["stations.csv", gettext("Stations"), gettext("Opens in Excel and imports back"), WORDED],
  ];
  return files.map(([file, label, note, query]) => ({ path: path + file, label, note, query }));
}

/** @param {Evaluation} evaluation @returns {Download[]} */
export function evaluationDownloads({ id, result }) {
  return [...reportDownloads(evaluationPath(id), result?.districts), ...mapDownloads(evaluationPath(id))];
}

/** @param {Response} response @param {string} fallback */
function fileName(response, fallback) {
  const header = response.headers.get("Content-Disposition") ?? "";
  const encoded = header.match(/filename\*=utf-8''([^;]+)/i);
  return encoded ? decodeURIComponent(encoded[1]) : (header.match(/filename="([^"]+)"/)?.[1] ?? fallback);
}

/** Fetched rather than linked, so that a refusal is shown in words and not saved as the file. @param {Download} download */
async function save({ path, query }) {
  const response = await send("GET", path, { query });
  saveFile(await response.blob(), fileName(response, path.slice(path.lastIndexOf("/") + 1)));
}

/** @param {Download} download @param {HTMLElement} failure */
function entry(download, failure) {
  const extension = download.path.slice(download.path.lastIndexOf(".") + 1).toUpperCase();
  const words = el("span", { class: "grow" }, el("strong", {}, download.label), el("small", {}, download.note));
  const control = button([words, el("span", { class: "badge" }, extension)], start, { class: "choice" });
  async function start() {
    if (control.getAttribute("aria-busy")) return;
    control.setAttribute("aria-busy", "true");
    failure.textContent = "";
    await save(download).catch((error) => failure.append(messageOf(error)));
    control.removeAttribute("aria-busy");
  }
  return control;
}

/** @param {() => Download[]} downloads asked when the menu opens */
export function downloadButton(downloads) {
  return button([icon("download"), gettext("Download")], () => {
    const failure = el("p", { class: "callout error", role: "alert" });
    const entries = downloads().map((download) => entry(download, failure));
    openDialog(gettext("Download"), el("div", { class: "stack tight" }, failure, ...entries));
  });
}
