import { gettext } from "../i18n.js";
import { button, el } from "../ui/dom.js";
import { whileBusy } from "../ui/notices.js";
import { partViews } from "../ui/parts.js";
import { districtTable } from "./district_table.js";

/** @param {ResultWarning[]} warnings @param {(grid: Grid) => Promise<unknown>} [onWiden] */
export function warningList(warnings, onWiden) {
  return warnings.map(({ code, message, details }) => {
    const grid = details?.grid;
    const widen =
      grid &&
      onWiden &&
      button(
        gettext("Widen the grid"),
        whileBusy(() => onWiden(grid)),
      );
    return el("div", { class: "callout", "data-warning": code }, el("p", {}, message), widen);
  });
}

/**
 * The figures of a result or a preview, with its warnings.
 * @param {Record<string, Part[]>} shown
 * @param {ResultWarning[]} warnings
 * @param {(grid: Grid) => Promise<unknown>} onWiden
 */
export function figureViews(shown, warnings, onWiden) {
  // A mistyped station spoils every figure, so it is named above them.
  const slips = warnings.filter(({ code }) => code === "far_station");
  const others = warnings.filter((warning) => !slips.includes(warning));
  return [
    ...warningList(slips),
    ...partViews(shown.headlines),
    ...partViews(shown.basis),
    ...partViews(shown.key_places),
    ...warningList(others, onWiden),
    districtTable(shown.districts),
    ...partViews(shown.notes),
  ];
}
