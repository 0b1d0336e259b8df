// What can be bought: a card for each model, typed or read from a price list.
import { readPrices } from "../../api/imports.js";
import { gettext } from "../../i18n.js";
import { pastedFile } from "../../importing/dialog.js";
import { parseNumber } from "../../state/numbers.js";
import { STATION_FIELDS } from "../../state/settings_table.js";
import { openDialog } from "../../ui/dialog.js";
import { button, el, filePicker, fill, icon, iconButton, labelled, select } from "../../ui/dom.js";
import { entered, showValue } from "../../ui/field.js";
import { messageOf } from "../../ui/notices.js";
import { parseMoney } from "../fields.js";

/** A new model asks for these. Any other value of a station can be added. */
const USUAL = { name: "", price: "", timing_error_us: "", bearing_error_deg: "" };

/** The request's `models`. An empty value is the settings'. @param {StudyFields} fields */
export function modelsOf(fields) {
  const filled = fields.form.models.filter((model) => Object.values(model).some(Boolean));
  return filled.map(({ name, ...typed }, index) => {
    const numbers = Object.entries(typed).map(([field, text]) => [
      field,
      (field === "price" ? parseMoney : parseNumber)(text),
    ]);
    const model = { name: name || `M${index + 1}`, ...Object.fromEntries(numbers.filter(([, n]) => n !== null)) };
    const message = gettext("%(name)s needs a price, and a number or nothing in each other field.", model);
    if (!("price" in model) || numbers.some(([, value]) => typeof value === "string"))
      fields.errors.push({ field: "models", message });
    return model;
  });
}

/** @param {object} model @returns {Record<string, string>} as it would have been typed */
export const typedModel = (model) => ({
  ...USUAL,
  ...Object.fromEntries(Object.entries(model).map(([field, value]) => [field, String(value ?? "")])),
});

/** @param {(list: Schemas["PriceList"]) => void} onRead */
function askForPrices(onRead) {
  const error = el("p", { class: "callout error", role: "alert" });
  /** @param {File} file */
  async function read(file) {
    const list = await readPrices(file).catch((failure) => void fill(error, messageOf(failure)));
    if (!list) return;
    dialog.close();
    onRead(list);
  }
  const picker = filePicker(([file]) => read(file));
  const example = gettext("Model, Price (USD), Timing error (µs), Threshold (kA)");
  const text = el("textarea", { rows: 5, placeholder: example, spellcheck: "false" });
  const body = el(
    "div",
    { class: "stack" },
    el(
      "div",
      { class: "row" },
      button([icon("upload"), gettext("Choose a file")], () => picker.click()),
      picker,
    ),
    labelled(gettext("Or paste from a spreadsheet or a text file"), text),
    error,
  );
  const paste = button(gettext("Read the pasted text"), () => read(pastedFile(text.value)), { class: "primary" });
  const dialog = openDialog(gettext("Import a price list"), body, { actions: [paste] });
}

/** @param {StudyFields} fields @returns {StudyControl} */
export function priceList(fields) {
  const { parameters } = fields.workspace.presets;
  /** @type {Record<string, string>} */
  const labels = { name: gettext("Model"), price: gettext("Price") };
  for (const { path, label } of STATION_FIELDS)
    labels[path] = parameters[path].unit ? `${label} (${parameters[path].unit})` : label;
  const [cards, notes] = [el("div", { class: "stack tight" }), el("small")];
  const [help, error] = [el("small"), el("p", { class: "field-error" })];

  /** @param {number} index @param {Record<string, string> | null} changes null takes the model away */
  function change(index, changes) {
    const changed = (/** @type {object} */ model) => (changes ? [{ ...model, ...changes }] : []);
    fields.change({ models: fields.form.models.flatMap((model, at) => (at === index ? changed(model) : [model])) });
  }

  /** @param {Record<string, string>} model @param {number} index */
  function card(model, index) {
    const inputs = Object.keys(labels)
      .filter((name) => name in model)
      .map((name) => {
        const onchange = (/** @type {Event} */ event) => change(index, { [name]: entered(event) });
        return labelled(labels[name], el("input", { name, autocomplete: "off", onchange }));
      });
    const others = Object.entries(labels).flatMap(([value, label]) => (value in model ? [] : [{ value, label }]));
    const prompt = { value: "", label: gettext("Add a value…") };
    const more = select([prompt, ...others], "", (name) => change(index, { [name]: "" }));
    more.setAttribute("aria-label", prompt.label);
    const remove = iconButton("close", gettext("Remove this model"), () => change(index, null));
    return el("div", { class: "card model" }, ...inputs, el("div", { class: "row spread" }, more, remove));
  }

  function importList() {
    askForPrices(({ models, currency, problems }) => {
      notes.textContent = problems.join(" ");
      fields.change({ models: models.map(typedModel), currency: currency || fields.form.currency });
    });
  }

  function addModel() {
    const detection = fields.plan.settings.detection ? { threshold_ka: "" } : null;
    fields.change({ models: [...fields.form.models, { ...USUAL, ...detection }] });
    cards.lastElementChild?.querySelector("input")?.focus();
  }

  const head = el(
    "div",
    { class: "row" },
    el("span", { class: "grow" }, gettext("Price list")),
    button(gettext("Add a model"), addModel),
    button(gettext("Import"), importList, { "aria-label": gettext("Import a price list") }),
  );
  const group = { class: "site-source stack tight", role: "group", "aria-label": gettext("Price list") };
  return {
    element: el("div", group, head, help, cards, notes, error),
    show(message) {
      const { models } = fields.form;
      // Built again only when the fields differ, so that the one being tabbed to stays.
      const shape = JSON.stringify(models.map((model) => Object.keys(model)));
      if (cards.dataset.shape !== shape) fill(cards, ...models.map(card));
      cards.dataset.shape = shape;
      for (const [index, model] of models.entries())
        for (const input of cards.children[index].querySelectorAll("input")) showValue(input, model[input.name]);
      help.textContent = models.length
        ? gettext("An empty value is that of the plan's settings. A model can also replace a station's sensor.")
        : gettext("Without prices, the study counts new stations like those of the plan's settings.");
      error.textContent = message;
    },
  };
}
