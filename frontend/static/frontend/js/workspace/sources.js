// Where stations and regions come from, apart from the map and the table.
import { toPosition } from "../geo/longitudes.js";
import { gettext } from "../i18n.js";
import { importDialog, pastedFile } from "../importing/dialog.js";
import { drawPolygon } from "../map/polygon_drawing.js";
import { withLayout, withSettings, withStations } from "../state/plan.js";
import { layoutDialog } from "./stations/layout_dialog.js";

/** @typedef {import("./workspace.js").Workspace} Workspace */

/** @param {Workspace} workspace */
export async function pickLayout(workspace) {
  const placed = await layoutDialog(workspace.presets, toPosition(workspace.map.getCenter()));
  if (!placed) return;
  workspace.store.edit((plan) => withLayout(plan, placed.stations, placed.grid));
  workspace.fit();
}

/** @param {Workspace} workspace @param {{file?: File, kind?: "stations" | "region"}} [source] */
export async function importInto(workspace, source = {}) {
  const { store, presets } = workspace;
  const accepted = await importDialog({
    ...source,
    existing: store.plan.stations.length,
    mostStations: presets.limits.stations,
  });
  if (!accepted) return;
  const { stations, region, append } = accepted;
  store.edit((before) => {
    const plan = region ? withSettings(before, { region, grid: null }) : before;
    if (stations.length === 0) return plan;
    return append ? withStations(plan, stations) : withLayout(plan, stations);
  });
  workspace.fit();
}

/** @param {Workspace} workspace */
export async function drawRegion({ map, store }) {
  const region = await drawPolygon(map, gettext("Draw the region to serve"));
  if (region) store.edit((plan) => withSettings(plan, { region }));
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
    if (!dialogIsOpen()) importInto(workspace, { file });
  });
  addEventListener("paste", (event) => {
    // A spreadsheet puts a picture of the cells on the clipboard beside their text.
    const text = event.clipboardData?.getData("text/plain") ?? "";
    const file = text.trim() ? pastedFile(text) : event.clipboardData?.files[0];
    const meantForField = event.target instanceof HTMLInputElement && !/[\n\t]/.test(text.trim());
    if (!file || meantForField || dialogIsOpen()) return;
    event.preventDefault();
    importInto(workspace, { file });
  });
}
