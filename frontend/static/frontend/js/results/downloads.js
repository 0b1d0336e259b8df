import { send } from "../api/http.js";
import { gettext } from "../i18n.js";
import { openDialog } from "../ui/dialog.js";
import { button, el, icon } from "../ui/dom.js";
import { messageOf } from "../ui/notices.js";

/** @typedef {{path: string, label: string, note: string, query?: import("../api/http.js").Query}} Download */

/** @param {string} path an evaluation's @param {string} layer @returns {Download[]} */
export function evaluationDownloads(path, layer) {
  /** @type {[file: string, label: string, note: string, layered?: boolean][]} */
  const files = [
    ["report.pdf", gettext("Report"), gettext("Maps, figures and assumptions, to print")],
    ["map.png", gettext("Map image"), gettext("This layer, for slides and papers"), true],
    ["map.kmz", gettext("Google Earth"), gettext("This layer and the stations"), true],
    ["contours.geojson", gettext("Contours"), gettext("This layer's bands, for GIS"), true],
    ["raster.tif", gettext("GeoTIFF"), gettext("Every layer as a raster, for GIS")],
    ["grid.csv", gettext("Grid values"), gettext("One row for each cell")],
    ["stations.csv", gettext("Stations"), gettext("Opens in Excel and imports back")],
  ];
  return files.map(([file, label, note, layered]) => ({
    path: path + file,
    label,
    note,
    query: layered ? { layer } : {},
  }));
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
  const href = URL.createObjectURL(await response.blob());
  el("a", { href, download: fileName(response, path.slice(path.lastIndexOf("/") + 1)) }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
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
