import { evaluationPath } from "../api/evaluations.js";
import { cancel } from "../api/jobs.js";
import { gridOver, refined, stepFor } from "../geo/grids.js";
import { gettext } from "../i18n.js";
import { sameSensorModel } from "../state/settings_table.js";
import { button, byId, el, fill } from "../ui/dom.js";
import { whileBusy } from "../ui/notices.js";
import { progressView } from "../ui/progress.js";
import { regionPart } from "./region/panel.js";
import { settingsForm } from "./settings/form.js";
import { mountTarget } from "./settings/target.js";
import { mountStations } from "./stations/panel.js";

/** @param {Workspace} workspace */
function mountSettings(workspace) {
  const { store, outcome, runs, map } = workspace;
  /** The last result's grid, else about 141 cells a side over the preview or the map's window. @returns {Grid} */
  function suggestGrid() {
    const result = runs.resultOf(store.plan);
    if (result && result !== "loading") return result.settings.grid;
    return outcome.shown
      ? refined(outcome.shown.contours.grid, null)
      : gridOver(map.getBounds(), stepFor(map.getBounds()));
  }
  const form = settingsForm(workspace.presets, {
    onEdit: (edit) =>
      store.edit((plan) => {
        const settings = edit(plan.settings);
        return {
          ...plan,
          // Sensors that were changed by hand are no longer those that an audit fitted.
          settings: sameSensorModel(settings, plan.settings) ? settings : { ...settings, fitted_by: null },
          ownGrid: settings.grid === plan.settings.grid ? plan.ownGrid : Boolean(settings.grid),
        };
      }),
    suggestGrid,
    onStartingPoint: (point) => workspace.startFrom(point),
  });
  fill(byId("settings-panel"), form.element);
  workspace.watch(() => form.show(store.plan.settings, outcome.errors));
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
  mountTarget(workspace);
  mountEvaluate(workspace);

  /** @param {PlacedError} error */
  const hasField = (error) => Boolean(error.stationId || regionPart(error)) || form.holds(error);
  function goToError() {
    if (workspace.outcome.errors.some(({ field }) => field === "kind") && workspace.askKind()) return;
    const error = workspace.outcome.errors.find(hasField);
    if (!error) return;
    if (regionPart(error)) return workspace.openTab("region-tab");
    workspace.openTab(error.stationId ? "stations-tab" : "settings-tab");
    if (error.stationId) return table.reveal(error.stationId, error.field || "lat");
    form.element.querySelector(".field-error:not(:empty)")?.scrollIntoView({ block: "center" });
    /** @type {HTMLElement | null} */ (form.element.querySelector("[aria-invalid=true]"))?.focus();
  }
  workspace.events.addEventListener("refused", goToError);

  const retry = button(gettext("Try again"), () => workspace.outcome.retry());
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
      ...loose.map((message) =>
        el("p", { class: "callout error row spread" }, message, workspace.outcome.canRetry && retry),
      ),
      errors.some(hasField) && pointer,
    );
  });
}
