// All markup is built with these, never from strings, so that what users type stays text.

/** @typedef {Node | string | null | undefined | false} Child */
/** @typedef {Record<string, string | number | boolean | null | undefined | ((event: any) => unknown)>} Attributes */

/**
 * @template {Element} E
 * @param {E} element
 * @param {Attributes} attributes a function, named like `onclick`, listens; false and null are left out
 * @param {Child[]} children
 */
function dress(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice(2), value);
    else if (value != null && value !== false) element.setAttribute(name, value === true ? "" : String(value));
  }
  return fill(element, ...children);
}

/** Replace an element's children. @template {Element} E @param {E} element @param {Child[]} children */
export function fill(element, ...children) {
  element.replaceChildren(...children.filter((child) => child != null && child !== false));
  return element;
}

/** @template {keyof HTMLElementTagNameMap} K @param {K} tag @param {Attributes} attributes @param {Child[]} children */
export const el = (tag, attributes = {}, ...children) => dress(document.createElement(tag), attributes, children);

/** @param {string} tag @param {Attributes} attributes @param {Child[]} children */
export function svg(tag, attributes = {}, ...children) {
  return dress(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** @param {string} name one of icons.html */
export const icon = (name) =>
  svg("svg", { class: "icon", "aria-hidden": "true" }, svg("use", { href: `#icon-${name}` }));

/** @param {Child | Child[]} content @param {(event: MouseEvent) => unknown} onclick @param {Attributes} [attributes] */
export function button(content, onclick, attributes = {}) {
  return el("button", { type: "button", onclick, ...attributes }, ...[content].flat());
}

/** @param {string} name @param {string} label @param {(event: MouseEvent) => unknown} onclick */
export function iconButton(name, label, onclick) {
  // By the second click of a double click, the next thing has moved under the bin.
  const guarded = (/** @type {MouseEvent} */ event) => (name === "trash" && event.detail > 1) || onclick(event);
  return button(icon(name), guarded, { class: "quiet square", title: label, "aria-label": label });
}

/** @param {{value: string, label: string}[]} options @param {string} value @param {(value: string) => unknown} onChange */
export function select(options, value, onChange) {
  const nodes = options.map((option) =>
    el("option", { value: option.value, selected: option.value === value }, option.label),
  );
  return el("select", { onchange: (event) => onChange(event.target.value) }, ...nodes);
}

/** @param {string} text @param {HTMLElement} control */
export function labelled(text, control) {
  control.id ||= uniqueId();
  return el("div", { class: "labelled" }, el("label", { for: control.id }, text), control);
}

/** @param {Child | Child[]} label @param {Attributes} [attributes] the box's */
export function checkbox(label, attributes = {}) {
  const input = el("input", { type: "checkbox", ...attributes });
  return { input, element: el("label", { class: "check" }, input, ...[label].flat()) };
}

/** A hidden input to click. The same file may be chosen twice. @param {(files: File[]) => unknown} onFiles @param {Attributes} [attributes] */
export function filePicker(onFiles, attributes = {}) {
  const picker = el("input", { type: "file", hidden: true, ...attributes });
  picker.addEventListener("change", () => {
    if (picker.files?.length) onFiles([...picker.files]);
    picker.value = "";
  });
  return picker;
}

/** @param {Child[]} children */
export const column = (...children) => el("div", { class: "stack tight" }, ...children);

/** @param {Child[]} children */
export const buttonRow = (...children) => el("div", { class: "row wrap" }, ...children);

/** Names and their values. @param {(Child[] | null | undefined | false)[]} rows */
export function facts(rows) {
  const pairs = rows.map((row) => row && el("div", {}, el("dt", {}, row[0]), el("dd", {}, row[1])));
  return el("dl", { class: "facts" }, ...pairs);
}

/** An element that the template is known to hold. @param {string} id */
export function byId(id) {
  const element = document.getElementById(id);
  if (!element) throw new Error(`The page has no #${id}`);
  return element;
}

let lastId = 0;
export const uniqueId = () => `control-${++lastId}`;
