import { letter, titleOf } from "../format.js";
import { districtTable } from "../results/district_table.js";
import { el } from "../ui/dom.js";
import { partViews } from "../ui/parts.js";

/** The letter that stands for a layout on its map and in the tables. @param {number} index */
export const tag = (index) => el("span", { class: "tag" }, letter(index));

/** @param {Comparison} comparison */
export function comparisonTables({ shown, evaluations }) {
  /** @param {Cell} _ @param {number} index */
  const rowHeading = (_, index) => el("div", { class: "row" }, tag(index), titleOf(evaluations[index]));
  return [
    ...partViews(shown?.tables, { rowHeading, class: "compared" }),
    ...partViews(shown?.findings),
    ...partViews(shown?.basis),
    ...partViews(shown?.notes),
    districtTable(shown?.districts),
  ];
}
