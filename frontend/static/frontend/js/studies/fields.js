// The controls of which each kind builds its form. One has the name of the request's field, by which errors find it.
import { exact } from "../format.js";
import { gettext } from "../i18n.js";
import { inKilometres, parseNumber } from "../state/numbers.js";
import { thresholdsOf } from "../state/settings_table.js";
import { el, labelled, select } from "../ui/dom.js";
import { numberField, showValue } from "../ui/field.js";

/** No price has three decimals after a comma, so "120,000" is in thousands. @param {string} text */
export const parseMoney = (text) => parseNumber(text.replace(/[,，](?=\d{3}(\D|$))/g, ""));

export class Fields {
  /** Those of the last request. @type {Pick<FieldError, "field" | "message">[]} */
  errors = [];

  /** @param {import("../workspace/workspace.js").Workspace} workspace */
  constructor(workspace) {
    this.workspace = workspace;
  }

  get plan() {
    return this.workspace.store.plan;
  }

  get form() {
    return this.plan.study;
  }

  /** @param {Partial<StudyForm>} changes */
  change(changes) {
    this.workspace.store.edit((plan) => ({ ...plan, study: { ...plan.study, ...changes } }));
  }

  /** @param {keyof StudyForm} name @param {Parameters<typeof numberField>[0]} words @param {() => string} [blank] @returns {StudyControl} */
  typed(name, words, blank) {
    const field = numberField(words, (text) => this.change({ [name]: text }));
    field.element.dataset.field = name;
    return {
      element: field.element,
      show: (error) => {
        showValue(field.input, this.form[name]);
        if (blank) field.input.placeholder = blank();
        field.setError(error);
      },
    };
  }

  /** @param {keyof StudyForm} name @param {() => string} label @returns {StudyControl} */
  ticked(name, label, help = "", isOn = () => Boolean(this.form[name])) {
    const input = el("input", { type: "checkbox", onchange: (event) => this.change({ [name]: event.target.checked }) });
    const text = el("span");
    function show() {
      input.checked = isOn();
      text.textContent = label();
    }
    return { element: el("div", {}, el("label", { class: "check" }, input, text), el("small", {}, help)), show };
  }

  /** @param {keyof StudyForm} name @param {string} label @param {{value: string, label: string}[]} options @returns {StudyControl} */
  chosen(name, label, options) {
    const control = select(options, "", (value) => this.change({ [name]: value }));
    const error = el("p", { class: "field-error" });
    return {
      element: el("div", {}, labelled(label, control), error),
      show: (message) => {
        control.value = String(this.form[name]);
        error.textContent = message;
      },
    };
  }

  threshold() {
    const first = () => thresholdsOf(this.plan.settings).slice(0, 1).map(exact).join("");
    return this.typed("threshold_km", { label: gettext("Count errors under"), unit: "km" }, first);
  }

  bureau() {
    return this.typed("bureau", { label: gettext("Name of the bureau"), help: gettext("It heads the document.") });
  }

  /** @returns {StudyControl} */
  useGrid() {
    const help = gettext("Only ground inside it then counts. Otherwise the study fits its own.");
    const control = this.ticked("use_grid", () => gettext("Use the plan's fixed grid"), help);
    return { ...control, when: () => this.plan.settings.grid };
  }

  /** What was typed, for the request. A slip goes into `errors`. @param {keyof StudyForm} field */
  number(field, { required = false } = {}) {
    const typed = String(this.form[field]);
    const value = field.endsWith("_cost")
      ? parseMoney(typed)
      : parseNumber(field.endsWith("_km") ? inKilometres(typed) : typed);
    if (typeof value === "string" || (value === null && required))
      this.errors.push({ field, message: gettext("Enter a number.") });
    return value;
  }
}

/** @param {Plan} plan */
export const regionBasis = ({ settings }) =>
  settings.region
    ? gettext("It uses the plan's settings, and counts only the region to serve.")
    : gettext("It uses the plan's settings. With no region to serve, all ground counts.");
