import { gettext } from "../../i18n.js";
import { parseDistances, parseNumber } from "../../state/numbers.js";
import {
  defaultSection,
  defaultSettings,
  FIELDS,
  isAloft,
  isUsed,
  MEASURES,
  METHODS,
  SECTIONS,
  sameSensorModel,
  valueAt,
  withValue,
} from "../../state/settings_table.js";
import { el, labelled, select } from "../../ui/dom.js";
import { numberField, showValue } from "../../ui/field.js";
import { segments } from "../../ui/segments.js";

const USUAL_ALTITUDE_KM = 7;

/** The linear method cannot find a height. @param {Settings} settings */
const raised = (settings) => ({
  ...settings,
  source_altitude_km: USUAL_ALTITUDE_KM,
  method: settings.method === "linear" ? "weighted" : settings.method,
});

/** @param {string} label @param {(checked: boolean) => unknown} onChange */
function checkbox(label, onChange) {
  const input = el("input", { type: "checkbox", onchange: (event) => onChange(event.target.checked) });
  return { input, element: el("label", { class: "check" }, input, label) };
}

/**
 * @param {Presets} presets
 * @param {object} options
 * @param {(edit: (settings: Settings) => Settings) => void} options.onEdit
 * @param {() => Grid} options.suggestGrid to start from when the grid stops being automatic
 * @param {(point: Settings) => void} options.onStartingPoint
 */
export function settingsForm(presets, { onEdit, suggestGrid, onStartingPoint }) {
  const sections = Object.fromEntries(SECTIONS.map((name) => [name, defaultSection(name, presets)]));
  const defaults = { ...defaultSettings(presets), ...sections };
  /** @param {string} path @param {unknown} value */
  const set = (path, value) => onEdit((settings) => withValue(settings, path, value));

  const fields = FIELDS.map((field) => {
    const parameter = presets.parameters[field.path];
    const control = numberField({ unit: parameter?.unit, ...field }, (text) => {
      const value = field.list && text.trim() ? parseDistances(text) : parseNumber(text, parameter);
      set(field.path, value ?? valueAt(defaults, field.path));
    });
    return { ...field, ...control };
  });
  /** @param {string} name */
  const group = (name) =>
    el("div", { class: "fields" }, ...fields.filter((f) => f.group === name).map((f) => f.element));

  const points = [...presets.starting_points].sort((a, b) => Number(b.id === "real") - Number(a.id === "real"));
  const starts = segments(
    gettext("Starting point"),
    points.map(({ id, name }) => ({ value: id, label: name })),
    (picked) => onStartingPoint(points.find(({ id }) => id === picked)?.settings ?? {}),
  );
  const method = select(METHODS, "linear", (value) => set("method", value));
  const methodHelp = el("small");
  const measure = select(MEASURES, "mean", (value) => set("error_measure", value));
  /** @param {string} name @param {string} label */
  const sectionSwitch = (name, label) =>
    checkbox(label, (on) =>
      onEdit((settings) => ({
        ...settings,
        noise_ka: null,
        detection: null,
        vhf: null,
        [name]: on ? sections[name] : null,
      })),
    );
  const detects = sectionSwitch("detection", gettext("Allow for weak strokes going unheard"));
  const hearsVhf = sectionSwitch("vhf", gettext("VHF receivers, which need a line of sight"));
  const inThreeD = checkbox(gettext("Locate sources aloft, with their heights"), (on) =>
    onEdit(
      on ? raised : (settings) => ({ ...settings, source_altitude_km: null, max_vertical_error_km: null, vhf: null }),
    ),
  );
  const vhf = group("vhf");
  const assumed = gettext(
    "The detection defaults are assumptions, not measurements. Use your own network's figures if you have them.",
  );
  const caution = el("p", { class: "callout" }, assumed);
  const detection = el("div", { class: "stack tight" }, caution, group("detection"));
  const automatic = checkbox(gettext("Fit the grid to the stations and region"), (on) =>
    set("grid", on ? null : suggestGrid()),
  );
  const grid = group("grid");
  /** Errors that belong to a whole group. @type {Record<string, HTMLElement>} */
  const groupErrors = Object.fromEntries(
    ["method", "error_measure", "grid", ...SECTIONS].map((name) => [name, el("p", { class: "field-error" })]),
  );
  /** @param {string} title @param {HTMLElement[]} children */
  const fold = (title, ...children) =>
    el("details", {}, el("summary", {}, title), el("div", { class: "stack tight" }, ...children));

  const ground = fold(gettext("Ground"), group("ground"));
  const element = el(
    "div",
    { class: "stack settings" },
    el("div", { class: "labelled" }, el("span", {}, gettext("Starting point")), starts.element),
    el("div", {}, labelled(gettext("Method"), method), methodHelp, groupErrors.method),
    group("main"),
    el("div", {}, labelled(gettext("Error that counts"), measure), groupErrors.error_measure),
    el(
      "div",
      {},
      fold(gettext("Detection efficiency"), detects.element, groupErrors.detection, detection),
      ground,
      fold(gettext("Sources aloft (3-D)"), inThreeD.element, group("aloft"), hearsVhf.element, groupErrors.vhf, vhf),
      fold(gettext("Grid"), automatic.element, groupErrors.grid, grid),
      fold(gettext("Advanced"), group("rare")),
    ),
  );

  return {
    element,

    /** Whether the form has a place for an error. @param {PlacedError} error */
    holds: ({ stationId, field }) => !stationId && (field in groupErrors || fields.some(({ path }) => path === field)),

    /** @param {Settings} settings @param {PlacedError[]} errors */
    show(settings, errors) {
      /** @param {string} path */
      const errorAt = (path) => errors.find(({ stationId, field }) => !stationId && field === path)?.message ?? "";
      starts.press(points.find((point) => sameSensorModel(point.settings, settings))?.id);
      method.value = settings.method ?? "linear";
      measure.value = settings.error_measure ?? "mean";
      methodHelp.textContent = METHODS.find(({ value }) => value === method.value)?.help ?? "";
      detects.input.checked = Boolean(settings.detection);
      caution.hidden = Boolean(settings.fitted_by);
      detection.hidden = !settings.detection;
      inThreeD.input.checked = isAloft(settings);
      hearsVhf.input.checked = Boolean(settings.vhf);
      hearsVhf.element.hidden = !isAloft(settings) && !settings.vhf;
      vhf.hidden = !settings.vhf;
      automatic.input.checked = !settings.grid;
      grid.hidden = !settings.grid;
      for (const field of fields) {
        const [value, error] = [valueAt(settings, field.path), errorAt(field.path)];
        showValue(field.input, value);
        field.setError(error);
        // A field that the method ignores stays in sight while it is wrong, or it could not be fixed.
        field.element.hidden = !isUsed(field, settings) && !error && value === valueAt(defaults, field.path);
      }
      ground.hidden = !ground.querySelector(".field:not([hidden])");
      for (const [name, place] of Object.entries(groupErrors)) place.textContent = errorAt(name);
      for (const wrong of element.querySelectorAll("details:has(.field-error:not(:empty))"))
        wrong.setAttribute("open", "");
    },
  };
}
