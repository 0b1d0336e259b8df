import { gridHolds } from "../geo/longitudes.js";
import { gettext, ngettext } from "../i18n.js";
import { downloadButton, evaluationDownloads } from "../results/downloads.js";
import { figureViews } from "../results/figures.js";
import { figureButtons } from "../results/paper_figures.js";
import { shareButton } from "../results/share.js";
import { enabledStations, fingerprintOf, isPlaced, stationsMissing, withLayout, withSettings } from "../state/plan.js";
import { button, byId, el, fill } from "../ui/dom.js";
import { whileBusy } from "../ui/notices.js";

/** @typedef {import("./workspace.js").Workspace} Workspace */

const EXAMPLE_LAYOUT = "rectangle5";

/** @param {Workspace} workspace */
function mountWelcome(workspace) {
  const { presets, store } = workspace;
  const example = presets.layouts.find(({ id }) => id === EXAMPLE_LAYOUT) ?? presets.layouts[0];
  async function tryExample() {
    store.edit((plan) => ({ ...withLayout(plan, example.stations, example.settings.grid), kindChosen: true }));
    workspace.fit();
    byId("results").focus();
    await workspace.evaluateAndRead();
  }
  byId("try-example").addEventListener("click", whileBusy(tryExample));
  fill(byId("paper-figures"), ...figureButtons(presets));
}

/** What to say while there are no figures. @param {Workspace} workspace */
function waitingWords({ store, outcome }) {
  const missing = stationsMissing(store.plan);
  if (store.plan.stations.length === 0) return "";
  if (missing > 0)
    return ngettext(
      "Add %(count)s more station to see the errors.",
      "Add %(count)s more stations to see the errors.",
      missing,
    );
  if (outcome.errors.some(({ field }) => field === "kind")) return "";
  return outcome.isBehind
    ? gettext("Loading…")
    : gettext("No figures for now: see the message above the Evaluate button.");
}

/** @param {Workspace} workspace @param {import("./outcome.js").Shown} shown */
function shownViews(workspace, { plan, figures, evaluation }) {
  const heading = evaluation
    ? el("h2", {}, gettext("Result"))
    : el(
        "div",
        { class: "preview-heading" },
        el("h2", {}, gettext("Preview")),
        el("small", {}, gettext("A quick estimate. Press Evaluate for figures to quote and share.")),
      );
  const { grid } = plan.settings;
  const strayed =
    !evaluation && grid && enabledStations(plan).some((station) => isPlaced(station) && !gridHolds(grid, station));
  // Fitting the grid comes first; what is clipped then may be another thing.
  const warnings = figures.warnings.filter(({ code }) => !strayed || code !== "clipped");
  function fitGrid() {
    workspace.store.edit((current) => withSettings(current, { grid: null }));
    workspace.fit();
  }
  return [
    heading,
    strayed &&
      el(
        "div",
        { class: "callout" },
        el("p", {}, gettext("Some stations lie outside the grid.")),
        button(gettext("Fit the grid to them"), fitGrid),
      ),
    ...figureViews((evaluation ?? /** @type {Preview} */ (figures)).shown ?? {}, warnings, (grid) =>
      workspace.widen(grid),
    ),
  ];
}

/** The right-hand column: a welcome, then the figures. @param {Workspace} workspace */
export function mountResults(workspace) {
  mountWelcome(workspace);
  const panel = byId("results");
  /** @type {unknown} */
  let drawn;
  workspace.watch(() => {
    const { shown, isBehind } = workspace.outcome;
    byId("welcome").hidden = workspace.store.plan.stations.length > 0;
    panel.dataset.shows = shown ? (shown.evaluation ? "result" : "preview") : "nothing";
    panel.setAttribute("aria-busy", String(isBehind));
    // Until the preview of an edit arrives, the old result is still in sight, but is no longer the plan's to share.
    const isOutdated = Boolean(shown && fingerprintOf(shown.plan) !== fingerprintOf(workspace.store.plan));
    byId("result-actions").inert = !shown || isOutdated;
    byId("page").classList.toggle("outdated", isOutdated);
    const heading = byId("figures").querySelector(":scope > h2");
    if (heading) heading.textContent = isOutdated ? gettext("Out of date: updating…") : gettext("Result");
    const wanted = shown ?? waitingWords(workspace);
    if (wanted === drawn) return;
    drawn = wanted;
    fill(
      byId("figures"),
      ...(typeof wanted === "string" ? [wanted && el("p", { class: "empty" }, wanted)] : shownViews(workspace, wanted)),
    );
    const evaluation = shown?.evaluation;
    fill(
      byId("result-actions"),
      evaluation && shareButton(evaluation, () => workspace.map),
      evaluation && downloadButton(() => evaluationDownloads(evaluation)),
    );
  });
}
