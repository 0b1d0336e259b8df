import { ApiError } from "../api/http.js";
import { refined } from "../geo/grids.js";
import { boundsAround, cornersOf, gridBounds } from "../geo/longitudes.js";
import { gettext } from "../i18n.js";
import { createMap, fitTo } from "../map/create.js";
import { currentLayer, offerLayers } from "../results/layers.js";
import { typingErrors } from "../state/errors.js";
import { isKindOpen, isPlaced, withAnswered, withSettings } from "../state/plan.js";
import { withStartingPoint } from "../state/settings_table.js";
import { byId } from "../ui/dom.js";
import { notify, report } from "../ui/notices.js";
import { whyNoResult } from "../ui/progress.js";
import { wireTabs } from "../ui/tabs.js";
import { Outcome } from "./outcome.js";
import { Runs } from "./runs.js";

/**
 * What the parts of the workspace share. Each part is a function that takes this, builds its controls and
 * redraws them in `watch`.
 */
export class Workspace {
  /** What a click on the map does. @type {"add" | "read"} */
  tool = "add";
  /** @type {string | null} */
  selectedId = null;
  /** Parts tell each other here of "select" (a station, on the map) "refused" (an evaluation) and "askkind". */
  events = new EventTarget();
  map = createMap(byId("map"), gettext("Map of the plan"));
  openTab = wireTabs(byId("editor-tabs"));
  /** @type {(() => void)[]} */
  #views = [];
  #fitPending = false;

  /** @param {Presets} presets @param {import("../state/store.js").Store} store */
  constructor(presets, store) {
    this.presets = presets;
    this.store = store;
    const refresh = () => this.refresh();
    this.outcome = new Outcome(presets, { onChange: () => this.redraw(), onRetry: refresh });
    this.runs = new Runs({
      onChange: refresh,
      onTrouble: report,
      onEnded(job) {
        if (job.status === "failed") notify(whyNoResult(job), { error: true });
        if (job.outdated)
          notify(gettext("An earlier version computed this result. Press Evaluate to compute it again."));
      },
    });
    store.watch(refresh);
    // The user's own panning outranks a fit that is still waiting for its grid.
    this.map.getContainer().addEventListener("pointerdown", () => {
      this.#fitPending = false;
    });
  }

  /** @param {() => void} view called now, and whenever the plan or what is shown of it changes */
  watch(view) {
    this.#views.push(view);
    view();
  }

  refresh() {
    const { plan } = this.store;
    offerLayers(plan.settings);
    this.outcome.want(plan, this.runs.resultOf(plan), currentLayer());
    this.redraw();
  }

  redraw() {
    if (this.#fitPending && !this.outcome.isBehind) {
      this.#fitPending = false;
      this.fit();
    }
    for (const view of this.#views) view();
  }

  /** @param {"add" | "read"} tool */
  useTool(tool) {
    this.tool = tool;
    this.redraw();
  }

  /**
   * For an edit that takes time, such as drawing or an upload: it goes to the plan that is open now.
   * @returns {(edit: (plan: Plan) => Plan) => boolean} true if that plan is still the open one
   */
  editorOfPlan() {
    const { store } = this;
    const { id, name } = store.plan;
    return (edit) => {
      if (store.draft.plans.some((plan) => plan.id === id)) {
        store.editPlan(id, edit);
        if (store.plan.id !== id) notify(gettext("The change went to %(name)s, where you began it.", { name }));
      } else notify(gettext("%(name)s has been removed, so the change was not made.", { name }), { error: true });
      return store.plan.id === id;
    };
  }

  /** Say which kind of network the plan is. @param {Settings} point a starting point's settings */
  startFrom(point) {
    this.store.edit((plan) => ({
      ...withAnswered(plan, "network"),
      kindChosen: true,
      settings: withStartingPoint(plan.settings, point, this.presets),
    }));
  }

  /** Put the question of the kind of network, if it is still open. @returns {boolean} whether it is */
  askKind() {
    if (!isKindOpen(this.store.plan, this.presets)) return false;
    this.events.dispatchEvent(new Event("askkind"));
    return true;
  }

  /** Bring the plan into view: now, and again when its grid is known. */
  fit() {
    const { stations, settings } = this.store.plan;
    const positions = [...stations.filter(isPlaced), ...(settings.region ? cornersOf(settings.region) : [])];
    this.#fitPending = this.outcome.isBehind;
    const grid = this.#fitPending ? null : this.outcome.shown?.contours.grid;
    if (grid) fitTo(this.map, gridBounds(grid), 0.02);
    else if (positions.length > 0) fitTo(this.map, boundsAround(positions), 0.6);
  }

  /** Submit a plan; if it is refused, show it with its errors. @param {Plan} [plan] @returns {Promise<string | null>} the evaluation's id */
  async evaluate(plan = this.store.plan) {
    let refusal = null;
    try {
      if (typingErrors(plan, this.presets).length === 0) return await this.runs.submit(plan);
    } catch (error) {
      if (!(error instanceof ApiError && error.status === 400)) throw error;
      refusal = error;
    }
    this.store.activate(plan.id);
    if (refusal) this.outcome.refuse(refusal, plan);
    this.events.dispatchEvent(new Event("refused"));
    return null;
  }

  /** Evaluate the plan being edited, ready for its values to be read. */
  async evaluateAndRead() {
    if (await this.evaluate()) this.useTool("read");
  }

  /** @param {Grid} grid */
  async widen(grid) {
    const wasEvaluated = this.outcome.shown?.evaluation;
    this.store.edit((plan) => withSettings(plan, { grid: wasEvaluated ? grid : refined(grid, plan.settings.grid) }));
    this.fit();
    if (wasEvaluated) await this.evaluate();
  }
}
