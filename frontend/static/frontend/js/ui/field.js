import { el, uniqueId } from "./dom.js";

/** Show a value, unless it is being typed over. @param {HTMLInputElement} input @param {unknown} value */
export function showValue(input, value) {
  const text = Array.isArray(value) ? value.join(", ") : String(value ?? "");
  if (input.defaultValue !== text || document.activeElement !== input) input.value = input.defaultValue = text;
}

/** The text just entered. It then no longer counts as being typed. @param {Event} event */
export function entered(event) {
  const input = /** @type {HTMLInputElement} */ (event.target);
  input.defaultValue = input.value;
  return input.value;
}

/**
 * A labelled input with its unit, help and place for an error. It takes text, since a number input drops what it
 * cannot read without saying so.
 * @param {{label: string, unit?: string, help?: string, blank?: string}} words
 * @param {(text: string) => unknown} onChange
 */
export function numberField({ label, unit, help, blank }, onChange) {
  const id = uniqueId();
  const input = el("input", {
    id,
    autocomplete: "off",
    placeholder: blank,
    "aria-describedby": `${id}-unit ${id}-help ${id}-error`,
    onchange: (event) => onChange(entered(event)),
    // Now, and not on leaving the field, when the form would jump from under the next click.
    oninput: () => error.replaceChildren(),
  });
  const error = el("p", { id: `${id}-error`, class: "field-error" });
  const element = el(
    "div",
    { class: "field" },
    el("div", {}, el("label", { for: id }, label), el("small", { id: `${id}-help` }, help)),
    el("div", { class: "with-unit" }, input, el("span", { id: `${id}-unit` }, unit)),
    error,
  );
  return {
    element,
    input,
    /** @param {string} [message] */
    setError(message = "") {
      error.textContent = message;
      input.setAttribute("aria-invalid", String(Boolean(message)));
    },
  };
}
