// Call these with plain string literals, and never from inside a template literal: xgettext would miss them.

export const language = document.documentElement.lang;

/** @typedef {Record<string, string | number>} Values */

/** @param {string} text @param {Values} values */
const fill = (text, values) => text.replace(/%\((\w+)\)s/g, (_, name) => String(values[name]));

/** @param {string} text @param {Values} [values] for each %(name)s */
export function gettext(text, values = {}) {
  return fill(django.gettext(text), values);
}

/** @param {string} singular @param {string} plural @param {number} count also fills %(count)s @param {Values} [values] */
export function ngettext(singular, plural, count, values = {}) {
  return fill(django.ngettext(singular, plural, count), { count: count.toLocaleString(language), ...values });
}
