// The fields of the studies form. Each has the name of the request's field, by which errors find it.
import { exact } from "../format.js";
import { gettext, ngettext } from "../i18n.js";
import { enabledStations } from "../state/plan.js";
import { thresholdsOf } from "../state/settings_table.js";
import { el, labelled, select } from "../ui/dom.js";
import { numberField, showValue } from "../ui/field.js";
import { segments } from "../ui/segments.js";
import { KINDS } from "./kinds.js";
import { switchedOff, usesSwitchedOff } from "./request.js";
import { siteSource } from "./site_sources.js";

/** @typedef {{form: StudyForm, change: (changes: Partial<StudyForm>) => void}} FormState */
/** @typedef {{element: HTMLElement, show: (error: string) => void}} Control */

/** @param {import("../workspace/workspace.js").Workspace} workspace @param {FormState} state */
export function studyForm(workspace, state) {
  const { store, presets } = workspace;

  /** @param {keyof StudyForm} name @param {Parameters<typeof numberField>[0]} words @param {() => string} [blank] */
  function typed(name, words, blank) {
    const field = numberField(words, (text) => state.change({ [name]: text }));
    field.element.dataset.field = name;
    /** @param {string} error */
    function show(error) {
      showValue(field.input, state.form[name]);
      if (blank) field.input.placeholder = blank();
      field.setError(error);
    }
    return { element: field.element, show };
  }

  /** @param {"keep_stations" | "survive_outage" | "use_grid" | "use_switched_off" | "count_strokes"} name @param {() => string} label @param {string} help */
  function ticked(name, label, help) {
    const input = el("input", {
      type: "checkbox",
      onchange: (event) => state.change({ [name]: event.target.checked }),
    });
    const text = el("span");
    function show() {
      input.checked = name === "use_switched_off" ? usesSwitchedOff(store.plan) : state.form[name];
      text.textContent = label();
    }
    return { element: el("div", {}, el("label", { class: "check" }, input, text), el("small", {}, help)), show };
  }

  function shapeChoice() {
    const options = presets.shapes.map(({ id, name }) => ({ value: id, label: name }));
    const control = select(options, state.form.shape, (shape) => state.change({ shape }));
    const error = el("p", { class: "field-error" });
    /** @param {string} message */
    function show(message) {
      control.value = state.form.shape;
      error.textContent = message;
    }
    return { element: el("div", {}, labelled(gettext("Shape"), control), error), show };
  }

  const count = () => enabledStations(store.plan).length;
  const firstThreshold = () => thresholdsOf(store.plan.settings)[0];
  /** @type {Record<string, Control>} */
  const controls = {
    keep_stations: ticked(
      "keep_stations",
      () => ngettext("Keep the plan's %(count)s station", "Keep the plan's %(count)s stations", count()),
      "",
    ),
    add: typed("add", { label: gettext("Stations to add") }),
    threshold_km: typed("threshold_km", { label: gettext("Count errors under"), unit: "km" }, () =>
      firstThreshold() ? exact(firstThreshold()) : "",
    ),
    use_switched_off: ticked(
      "use_switched_off",
      () =>
        ngettext(
          "The %(count)s station switched off is a candidate",
          "The %(count)s stations switched off are candidates",
          switchedOff(store.plan).length,
        ),
      "",
    ),
    candidates: siteSource("candidates", workspace, state),
    allowed: siteSource("allowed", workspace, state),
    excluded: siteSource("excluded", workspace, state),
    min_spacing_km: typed("min_spacing_km", {
      label: gettext("Least spacing"),
      unit: "km",
      help: gettext("From a new station to any other."),
      blank: "0",
    }),
    survive_outage: ticked(
      "survive_outage",
      () => gettext("Survive an outage"),
      gettext("Cover the most with any one station down."),
    ),
    count_strokes: ticked(
      "count_strokes",
      () => gettext("Cover the most strokes"),
      gettext("Count the catalogue's strokes instead of the area."),
    ),
    use_grid: ticked(
      "use_grid",
      () => gettext("Use the plan's fixed grid"),
      gettext("Only ground inside it then counts. Otherwise the study fits its own."),
    ),
    shape: shapeChoice(),
    sides: typed("sides", { label: gettext("Sides"), blank: "6" }),
    baselines_km: typed("baselines_km", {
      label: gettext("Baselines to try"),
      unit: "km",
      help: gettext("The distance between neighbours on the ring."),
    }),
    rotation_deg: typed("rotation_deg", { label: gettext("Rotation"), unit: "°", blank: "0" }),
  };

  /** The names of the controls in use. */
  function inUse() {
    const { kind, shape } = state.form;
    const grid = store.plan.settings.grid ? ["use_grid"] : [];
    if (kind === "outage") return ["threshold_km", ...grid];
    if (kind === "baseline")
      return ["shape", "baselines_km", "rotation_deg", ...(shape.startsWith("polygon") ? ["sides"] : [])];
    const off = switchedOff(store.plan).length ? ["use_switched_off"] : [];
    const sites = [...off, "candidates", "allowed", "excluded", "min_spacing_km"];
    const aims = ["survive_outage", ...(store.plan.settings.catalogue ? ["count_strokes"] : [])];
    return [...(count() ? ["keep_stations"] : []), "add", "threshold_km", ...sites, ...aims, ...grid];
  }

  function basis() {
    if (state.form.kind === "baseline") return gettext("It uses the plan's settings, at the centre of the map.");
    return store.plan.settings.region
      ? gettext("It uses the plan's settings, and counts only the region to serve.")
      : gettext("It uses the plan's settings. With no region to serve, all ground counts.");
  }

  const options = Object.entries(KINDS).map(([value, { label }]) => ({ value, label }));
  const kinds = segments(gettext("Kind of study"), options, (kind) =>
    state.change({ kind: /** @type {StudyKind} */ (kind) }),
  );
  const [question, note] = [el("strong"), el("small")];
  const fields = Object.values(controls).map(({ element }) => element);
  return {
    element: el(
      "div",
      { class: "stack study-form" },
      kinds.element,
      el("div", {}, question, note),
      el("div", { class: "fields" }, ...fields),
    ),

    /** @param {string} name */
    holds: (name) => inUse().includes(name),

    /** @param {Map<string, string>} errors by the name of their control */
    show(errors) {
      kinds.press(state.form.kind);
      question.textContent = KINDS[state.form.kind].question;
      note.textContent = basis();
      const used = inUse();
      for (const [name, control] of Object.entries(controls)) {
        control.element.hidden = !used.includes(name);
        control.show(errors.get(name) ?? "");
      }
    },
  };
}
