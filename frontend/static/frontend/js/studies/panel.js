import { ApiError } from "../api/http.js";
import { toPosition } from "../geo/longitudes.js";
import { gettext } from "../i18n.js";
import { typingErrors } from "../state/errors.js";
import { button, byId, el, fill } from "../ui/dom.js";
import { whileBusy } from "../ui/notices.js";
import { createStudy } from "./api.js";
import { studyForm } from "./form.js";
import { studyRequest } from "./request.js";
import { addSiteLayers } from "./site_layers.js";

/** The workspace's Studies tab. A study that starts is followed on its own page. @param {import("../workspace/workspace.js").Workspace} workspace */
export function mountStudies(workspace) {
  const { store, map, presets } = workspace;
  const panel = byId("studies-panel");
  /** @type {Pick<FieldError, "field" | "message">[]} */
  let errors = [];
  const state = {
    get form() {
      return store.plan.study;
    },
    /** @param {Partial<StudyForm>} changes */
    change: (changes) => store.edit((plan) => ({ ...plan, study: { ...plan.study, ...changes } })),
  };
  const form = studyForm(workspace, state);
  const showSites = addSiteLayers(map);
  const looseErrors = el("div", { class: "study-start", role: "alert" });

  function show() {
    const placed = new Map();
    const loose = [];
    for (const { field, message } of errors) {
      const name = (field ?? "").split(".")[0];
      if (form.holds(name)) placed.set(name, message);
      else loose.push(el("p", { class: "callout error" }, message));
    }
    form.show(placed);
    fill(looseErrors, ...loose);
    showSites(!panel.hidden && state.form.kind === "optimise" ? state.form : null);
  }

  async function start() {
    const { kind, keep_stations } = state.form;
    const usesStations = kind === "outage" || (kind === "optimise" && keep_stations);
    if (typingErrors(store.plan, presets).some(({ stationId }) => usesStations || !stationId)) {
      workspace.events.dispatchEvent(new Event("refused"));
      return;
    }
    const request = studyRequest(store.plan, toPosition(map.getCenter()));
    errors = request.errors;
    try {
      if (errors.length === 0) location.assign(`/s/${(await createStudy(request.body)).id}/`);
    } catch (error) {
      if (!(error instanceof ApiError && error.status === 400)) throw error;
      errors = error.errors;
    }
    show();
    const wrong = panel.querySelector(".field-error:not(:empty)")?.parentElement;
    wrong?.scrollIntoView({ block: "center" });
    /** @type {HTMLElement | null | undefined} */ (wrong?.querySelector("input, select, button"))?.focus();
  }

  fill(panel, form.element);
  const starter = button(gettext("Start the study"), whileBusy(start), { class: "primary large study-start" });
  byId("evaluate").before(looseErrors);
  byId("evaluate").after(starter);
  new MutationObserver(show).observe(panel, { attributeFilter: ["hidden"] });
  store.watch(() => {
    errors = [];
    show();
  });
}
