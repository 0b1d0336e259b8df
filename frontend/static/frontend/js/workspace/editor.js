import { evaluationPath } from "../api/evaluations.js";
import { cancel } from "../api/jobs.js";
import { gridOver, refined, stepFor } from "../geo/grids.js";
import { gettext } from "../i18n.js";
import { enabledStations, withoutStation, withSettings, withStationChanged, withStations } from "../state/plan.js";
import { button, byId, el, fill, icon } from "../ui/dom.js";
import { whileBusy } from "../ui/notices.js";
import { progressView } from "../ui/progress.js";
import { settingsForm } from "./settings/form.js";
import { drawRegion, importInto, pickLayout } from "./sources.js";
import { isSensorColumn } from "./stations/row.js";
import { StationTable } from "./stations/table.js";

/** @typedef {import("./workspace.js").Workspace} Workspace */

/** @param {Workspace} workspace */
function mountStations(workspace) {
  const { store, outcome } = workspace;
  const table = new StationTable(workspace.presets, {
    onChange: (id, changes) => store.edit((plan) => withStationChanged(plan, id, changes)),
    onDelete(id) {
      store.edit((plan) => withoutStation(plan, id));
      addRow.focus({ preventScroll: true });
    },
    onFocus(id) {
      workspace.selectedId = id;
      workspace.redraw();
    },
  });
  const addRow = button([icon("plus"), gettext("Add a row")], () => {
    store.edit((plan) => withStations(plan, [{}]));
    table.reveal(store.plan.stations[store.plan.stations.length - 1].id, "lat");
  });
  const sensors = el("input", { type: "checkbox", id: "per-station-values" });
  const sensorChoice = el("label", { class: "check" }, sensors, gettext("Per-station values"));
  const empty = el(
    "p",
    { class: "empty" },
    gettext("No stations yet. Click the map to add one, pick a layout, or import or paste your list."),
  );
  const sources = [
    button([icon("shape"), gettext("Layouts")], () => pickLayout(workspace), { class: "grow" }),
    button([icon("upload"), gettext("Import or paste")], () => importInto(workspace), { class: "grow" }),
  ];
  const rowTools = el("div", { class: "row spread" }, addRow, sensorChoice);
  fill(
    byId("stations-panel"),
    el("div", { class: "stack tight" }, el("div", { class: "row" }, ...sources), empty, rowTools, table.element),
  );

  workspace.watch(() => {
    const { plan } = store;
    const [on, all] = [enabledStations(plan).length, plan.stations.length];
    byId("station-count").textContent = on === all ? String(all) : `${on}/${all}`;
    [empty.hidden, sensorChoice.hidden] = [all > 0, all === 0];
    if (outcome.errors.some(({ stationId, field }) => stationId && isSensorColumn(field))) sensors.checked = true;
    table.show(plan, outcome.errors, workspace.selectedId);
  });
  workspace.events.addEventListener("select", () => workspace.selectedId && table.reveal(workspace.selectedId));
  return table;
}

/** @param {Workspace} workspace */
function mountSettings(workspace) {
  const { store, outcome, runs, map } = workspace;
  const remove = button(gettext("Remove"), () => store.edit((plan) => withSettings(plan, { region: null })));
  const regionControls = el(
    "div",
    { class: "row" },
    button([icon("region"), gettext("Draw")], () => drawRegion(workspace)),
    button([icon("upload"), gettext("Import")], () => importInto(workspace, { kind: "region" })),
    remove,
  );
  /** The last result's grid, else about 141 cells a side over the preview or the map's window. @returns {Grid} */
  function suggestGrid() {
    const result = runs.resultOf(store.plan);
    if (result && result !== "loading") return result.settings.grid;
    return outcome.shown
      ? refined(outcome.shown.contours.grid, null)
      : gridOver(map.getBounds(), stepFor(map.getBounds()));
  }
  const form = settingsForm(workspace.presets, {
    onEdit: (edit) => store.edit((plan) => ({ ...plan, settings: edit(plan.settings) })),
    suggestGrid,
    regionControls,
  });
  fill(byId("settings-panel"), form.element);
  workspace.watch(() => {
    remove.hidden = !store.plan.settings.region;
    form.show(store.plan.settings, outcome.errors);
  });
  return form;
}

/** @param {Workspace} workspace */
function mountEvaluate(workspace) {
  const { store, runs } = workspace;
  const progress = progressView(async () => {
    const job = runs.jobOf(store.plan);
    if (job) await cancel(evaluationPath(job.id));
  });
  fill(byId("plan-progress"), progress.element);
  byId("evaluate").addEventListener(
    "click",
    whileBusy(() => workspace.evaluateAndRead()),
  );
  workspace.watch(() => {
    const job = runs.jobOf(store.plan);
    progress.element.hidden = !job;
    if (job) progress.update(job);
    if (runs.lostTouch) progress.lostTouch();
  });
}

/** The left-hand column: stations, settings, their errors and the Evaluate button. @param {Workspace} workspace */
export function mountEditor(workspace) {
  const [table, form] = [mountStations(workspace), mountSettings(workspace)];
  mountEvaluate(workspace);

  /** @param {PlacedError} error */
  const hasField = (error) => Boolean(error.stationId) || form.holds(error);
  function goToError() {
    const error = workspace.outcome.errors.find(hasField);
    if (!error) return;
    workspace.openTab(error.stationId ? "stations-tab" : "settings-tab");
    if (error.stationId) return table.reveal(error.stationId, error.field || "lat");
    form.element.querySelector(".field-error:not(:empty)")?.scrollIntoView({ block: "center" });
    /** @type {HTMLElement | null} */ (form.element.querySelector("[aria-invalid=true]"))?.focus();
  }
  workspace.events.addEventListener("refused", goToError);

  let shown = "";
  workspace.watch(() => {
    const { errors } = workspace.outcome;
    const loose = errors.filter((error) => !hasField(error)).map(({ message }) => message);
    const key = JSON.stringify([loose, errors.some(hasField)]);
    if (key === shown) return;
    shown = key;
    const pointer = el(
      "p",
      { class: "callout error row spread" },
      gettext("A value needs correcting."),
      button(gettext("Show me"), goToError),
    );
    fill(
      byId("plan-errors"),
      ...loose.map((message) => el("p", { class: "callout error" }, message)),
      errors.some(hasField) && pointer,
    );
  });
}
