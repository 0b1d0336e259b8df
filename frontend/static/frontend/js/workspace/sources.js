// Where stations and regions come from, apart from the map and the table.
import { readFile } from "../api/imports.js";
import { toPosition } from "../geo/longitudes.js";
import { gettext, ngettext } from "../i18n.js";
import { importDialog, pastedFile } from "../importing/dialog.js";
import { holdsHeights } from "../importing/terrain_files.js";
import { drawPolygon } from "../map/polygon_drawing.js";
import { duplicatesIn } from "../state/duplicates.js";
import { namesStations } from "../state/names.js";
import { isPlaced, withLayout, withRegion, withStations } from "../state/plan.js";
import { isProject } from "../state/project.js";
import { defaultSettings, isAloft, sameSensorModel } from "../state/settings_table.js";
import { choose } from "../ui/dialog.js";
import { el } from "../ui/dom.js";
import { notify, report } from "../ui/notices.js";
import { openProject } from "./project/opening.js";
import { addCatalogue } from "./region/catalogue.js";
import { addTerrain } from "./region/terrain.js";
import { layoutDialog } from "./stations/layout_dialog.js";
import { chooseByNames, listed } from "./stations/selection.js";

const START_BYTES = 2 ** 15;

/** @param {Workspace} workspace */
export async function pickLayout(workspace) {
  const placed = await layoutDialog(workspace.presets, toPosition(workspace.map.getCenter()));
  if (!placed) return;
  workspace.store.edit((plan) => withLayout(plan, placed.stations, placed.grid));
  workspace.fit();
}

/**
 * The starting point to offer first, or "" where the plan's settings already answer the question.
 * @param {Settings} settings
 * @param {boolean} mappingArray whether the file describes one
 * @param {Presets} presets
 */
function likeliestKind(settings, mappingArray, presets) {
  if (mappingArray) return settings.vhf ? "" : "mapping_array";
  return isAloft(settings) || sameSensorModel(settings, defaultSettings(presets)) ? "real" : "";
}

/**
 * Ask about those that stand where the plan has a station already.
 * @template {Station} S
 * @param {S[]} stations
 * @param {Plan} plan
 * @returns {Promise<S[] | null>} null if cancelled
 */
async function withoutKnown(stations, plan) {
  const twins = duplicatesIn(/** @type {Position[]} */ ([...plan.stations.filter(isPlaced), ...stations]));
  const known = stations.filter((station) => twins.has(station));
  if (known.length === 0) return stations;
  const title = ngettext("%(count)s station is already here", "%(count)s stations are already here", known.length);
  const choices = { all: gettext("Add them all"), fresh: gettext("Add only the new ones") };
  const choice = await choose(title, el("p", {}, listed(known.map(({ name }) => name))), choices);
  return choice ? stations.filter((station) => choice === "all" || !twins.has(station)) : null;
}

/** @param {Workspace} workspace @param {{file?: File, kind?: "stations" | "region"}} [source] */
export async function importInto(workspace, source = {}) {
  const { store, presets } = workspace;
  const accepted = await importDialog({
    ...source,
    existing: store.plan.stations.length,
    mostStations: presets.limits.stations,
    elsewhere: {
      is_catalogue: (file) => addCatalogue(workspace, [file]).catch(report),
      is_project: (file) => openProject(workspace, file).catch(report),
    },
  });
  if (!accepted) return;
  const { region, districts, append, mappingArray } = accepted;
  const stations = append ? await withoutKnown(accepted.stations, store.plan) : accepted.stations;
  if (!stations) return;
  store.edit((before) => {
    const study = { ...before.study, site_currency: accepted.currency ?? before.study.site_currency };
    const plan = { ...(region ? withRegion(before, region, districts) : before), study };
    if (stations.length === 0) return plan;
    if (append) return withStations(plan, stations);
    const questions = { network: likeliestKind(plan.settings, mappingArray, presets), region: true };
    return { ...withLayout(plan, stations), questions, kindChosen: false };
  });
  const inactive = stations.filter((station) => "active" in station && !station.active).length;
  if (inactive > 0)
    notify(
      ngettext(
        "The file marks %(count)s station as inactive, so it is switched off.",
        "The file marks %(count)s stations as inactive, so they are switched off.",
        inactive,
      ),
    );
  workspace.fit();
}

/** @param {Workspace} workspace */
export async function drawRegion(workspace) {
  const edit = workspace.editorOfPlan();
  const region = await drawPolygon(workspace.map, gettext("Draw the region to serve"));
  if (region) edit((plan) => withRegion(plan, region));
}

/** Whether the start of a file shows it to hold strokes, however long it is. @param {File} file */
async function holdsStrokes(file) {
  if (/\.(\w*json|km[lz]|gpkg|gpx|xls\w?|ods|prj)$/i.test(file.name)) return false;
  const start = new File([file.slice(0, START_BYTES)], file.name);
  const reply = await readFile(start, { kind: "stations" }).catch(() => null);
  return Boolean(reply?.problems.some(({ code }) => code === "is_catalogue"));
}

/** Each file goes where it belongs. Heights are joined, and so are strokes. @param {Workspace} workspace @param {File[]} files */
async function openFiles(workspace, files) {
  /** @type {Record<"heights" | "strokes" | "others", File[]>} */
  const sorted = { heights: [], strokes: [], others: [] };
  for (const file of files) {
    // The dialog tells a small file that comes alone.
    const isAsked = files.length > 1 || file.size > 2 ** 20;
    sorted[(await holdsHeights(file)) ? "heights" : isAsked && (await holdsStrokes(file)) ? "strokes" : "others"].push(
      file,
    );
  }
  const projections = sorted.heights.length > 0 ? sorted.others.filter(({ name }) => /\.prj$/i.test(name)) : [];
  for (const file of sorted.others.filter((file) => !projections.includes(file))) {
    if (await isProject(file)) await openProject(workspace, file);
    else await importInto(workspace, { file });
  }
  if (sorted.strokes.length > 0) await addCatalogue(workspace, sorted.strokes);
  if (sorted.heights.length > 0) await addTerrain(workspace, [...sorted.heights, ...projections]);
}

/** A file dropped, or a table pasted, anywhere on the page is imported. @param {Workspace} workspace */
export function acceptDropsAndPastes(workspace) {
  const dialogIsOpen = () => Boolean(document.querySelector("dialog[open]"));
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.add("dropping");
  });
  addEventListener("dragleave", (event) => event.relatedTarget || document.body.classList.remove("dropping"));
  addEventListener("drop", (event) => {
    document.body.classList.remove("dropping");
    const file = event.dataTransfer?.files[0];
    if (!file) return;
    event.preventDefault();
    if (!dialogIsOpen()) openFiles(workspace, [...(event.dataTransfer?.files ?? [])]).catch(report);
  });
  addEventListener("paste", (event) => {
    // A spreadsheet puts a picture of the cells on the clipboard beside their text.
    const text = event.clipboardData?.getData("text/plain") ?? "";
    const file = text.trim() ? pastedFile(text) : event.clipboardData?.files[0];
    const meantForField = event.target instanceof HTMLInputElement && !/[\n\t]/.test(text.trim());
    if (!file || meantForField || event.defaultPrevented || dialogIsOpen()) return;
    event.preventDefault();
    if (namesStations(text, workspace.store.plan.stations)) chooseByNames(workspace, text);
    else openFiles(workspace, [file]).catch(report);
  });
}
