import { ApiError } from "../api/http.js";
import { gettext } from "../i18n.js";
import { typingErrors } from "../state/errors.js";
import { requestOf } from "../state/plan.js";
import { button, byId, el, fill } from "../ui/dom.js";
import { whileBusy } from "../ui/notices.js";
import { segments } from "../ui/segments.js";
import { createStudy } from "./api.js";
import { Fields } from "./fields.js";
import { KINDS } from "./kinds.js";

/** The workspace's Studies tab. A study that starts is followed on its own page. @param {import("../workspace/workspace.js").Workspace} workspace */
export function mountStudies(workspace) {
  const { store, presets } = workspace;
  const panel = byId("studies-panel");
  const fields = new Fields(workspace);
  const forms = Object.entries(KINDS).map(([name, kind]) => ({ name, kind, controls: kind.controls(fields) }));
  const current = () => forms.find(({ name }) => name === fields.form.kind) ?? forms[0];
  const options = forms.map(({ name, kind }) => ({ value: name, label: kind.label }));
  const choice = segments(gettext("Kind of study"), options, (kind) => fields.change({ kind }));
  const [question, basis, list] = [el("strong"), el("small"), el("div", { class: "fields" })];
  const looseErrors = el("div", { class: "study-start", role: "alert" });

  function show() {
    const { name, kind, controls } = current();
    choice.press(name);
    question.textContent = kind.question;
    basis.textContent = kind.basis(store.plan);
    if (list.dataset.kind !== name) fill(list, ...Object.values(controls).map(({ element }) => element));
    list.dataset.kind = name;
    const loose = new Set(fields.errors);
    for (const [field, { element, when, show }] of Object.entries(controls)) {
      element.hidden = Boolean(when && !when());
      const own = element.hidden ? [] : fields.errors.filter((error) => error.field?.split(".")[0] === field);
      show(own[0]?.message ?? "");
      for (const error of own) loose.delete(error);
    }
    fill(looseErrors, ...[...loose].map(({ message }) => el("p", { class: "callout error" }, message)));
    for (const form of forms)
      for (const control of Object.values(form.controls)) control.draw?.(!panel.hidden && form.name === name);
  }

  async function start() {
    const { name, kind } = current();
    if (!kind.ignoresSensors?.(store.plan) && workspace.askKind()) return;
    if (typingErrors(store.plan, presets).some(({ stationId }) => !stationId || kind.usesStations(fields.form))) {
      workspace.events.dispatchEvent(new Event("refused"));
      return;
    }
    fields.errors = [];
    const { stations, ...planned } = requestOf(store.plan);
    const settings = { ...planned, grid: fields.form.use_grid ? planned.grid : null };
    const title = `${[...store.plan.name].slice(0, 180).join("")} · ${kind.label}`;
    const body = { kind: name, name: title, ...kind.request(fields, { stations, settings }) };
    try {
      if (fields.errors.length === 0) {
        const [plan, study] = [store.plan, await createStudy(body)];
        workspace.runs.remember([plan], "studies", study);
        location.assign(`/s/${study.id}/`);
      }
    } catch (error) {
      if (!(error instanceof ApiError && error.status === 400)) throw error;
      fields.errors = error.errors;
    }
    show();
    const wrong = panel.querySelector(".field-error:not(:empty)")?.parentElement;
    wrong?.scrollIntoView({ block: "center" });
    /** @type {HTMLElement | null | undefined} */ (wrong?.querySelector("input, select, button"))?.focus();
  }

  fill(panel, el("div", { class: "stack study-form" }, choice.element, el("div", {}, question, basis), list));
  const starter = button(gettext("Start the study"), whileBusy(start), { class: "primary large study-start" });
  byId("evaluate").before(looseErrors);
  byId("evaluate").after(starter);
  new MutationObserver(show).observe(panel, { attributeFilter: ["hidden"] });
  store.watch(() => {
    fields.errors = [];
    show();
  });
}
