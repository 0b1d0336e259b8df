// What the study is to achieve: a number of stations, the most for a budget, or a target for the least.
import { gettext } from "../../i18n.js";
import { parseNumber } from "../../state/numbers.js";
import { button, el, fill } from "../../ui/dom.js";
import { numberField, showValue } from "../../ui/field.js";

import { parseMoney } from "../fields.js";

/** @param {StudyFields} fields */
export const goalChoice = (fields) =>
  fields.chosen("goal", gettext("Question"), [
    { value: "add", label: gettext("Where do a number of new stations go?") },
    { value: "budget", label: gettext("What do we buy with this budget?") },
    { value: "target", label: gettext("What is the least that meets a target?") },
  ]);

/** An amount for each year. @param {StudyFields} fields @returns {StudyControl} */
export function budgetYears(fields) {
  const [years, error] = [el("div", { class: "fields" }), el("p", { class: "field-error" })];
  /** @param {string[]} budget */
  const change = (budget) => fields.change({ budget });
  /** @param {string} _ @param {number} index */
  const year = (_, index) =>
    numberField({ label: gettext("Budget of year %(year)s", { year: index + 1 }) }, (text) =>
      change(fields.form.budget.map((amount, at) => (at === index ? text : amount))),
    ).element;
  const add = button(gettext("Add a year"), () => change([...fields.form.budget, fields.form.budget.at(-1) ?? ""]));
  const remove = button(gettext("Remove the last year"), () => [change(fields.form.budget.slice(0, -1)), add.focus()], {
    class: "quiet",
  });
  const help = el("small", {}, gettext("What a year does not spend carries over to the next."));
  return {
    element: el(
      "div",
      { class: "site-source stack tight" },
      years,
      el("div", { class: "row" }, add, remove),
      help,
      error,
    ),
    show(message) {
      const { budget } = fields.form;
      if (years.children.length !== budget.length) fill(years, ...budget.map(year));
      for (const [index, input] of years.querySelectorAll("input").entries()) showValue(input, budget[index]);
      remove.hidden = help.hidden = budget.length < 2;
      error.textContent = message;
    },
  };
}

/** @param {StudyFields} fields */
export function budgetOf(fields) {
  const amounts = fields.form.budget.map(parseMoney);
  if (amounts.some((amount) => typeof amount !== "number"))
    fields.errors.push({ field: "budget", message: gettext("Enter a number.") });
  return amounts.length === 1 ? amounts[0] : amounts;
}

/** @param {StudyFields} fields @returns {StudyControl} */
export function targetShares(fields) {
  const region = fields.typed("region_percent", { label: gettext("Target for the region"), unit: "%" });
  const district = fields.typed("district_percent", { label: gettext("Target for every district"), unit: "%" });
  const [help, error] = [el("small"), el("p", { class: "field-error" })];
  return {
    element: el("div", { class: "fields" }, region.element, district.element, help, error),
    show(message) {
      for (const share of [region, district]) share.show("");
      district.element.hidden = !fields.plan.settings.districts?.length;
      help.textContent =
        fields.form.goal === "budget"
          ? gettext("Optional. With a target, the study first comes as near it as the money allows.")
          : gettext("The least share to cover. The plan's key places must be covered too.");
      error.textContent = message;
    },
  };
}

/** @param {StudyFields} fields */
export function targetOf({ form, plan, errors }) {
  const typed = [form.region_percent, plan.settings.districts?.length ? form.district_percent : ""];
  const percents = typed.map((text) => parseNumber(text.replace(/[%％]/, "")));
  const isEmpty = percents.every((percent) => percent === null);
  const isWrong = percents.some((percent) => percent !== null && !(Number(percent) >= 0 && Number(percent) <= 100));
  if (isWrong || (isEmpty && form.goal === "target"))
    errors.push({ field: "target", message: gettext("Enter a share from 0 to 100.") });
  const [region_fraction, district_fraction] = percents.map((one) => (one === null ? null : Number(`${one}e-2`)));
  return isEmpty ? null : { region_fraction, district_fraction };
}
