// Evaluations never change, so a comparison on other settings is a new comparison of new evaluations.
import { compareLayouts } from "../api/comparisons.js";
import { gridBounds, near } from "../geo/longitudes.js";
import { gettext } from "../i18n.js";
import { button, el } from "../ui/dom.js";
import { warningList } from "../ui/figures.js";
import { currentLayer } from "../ui/legend.js";
import { whileBusy } from "../ui/notices.js";

/** @param {Comparison} comparison @param {(evaluation: Evaluation) => Settings} settingsFor */
async function rerun({ evaluations, name }, settingsFor) {
  const bodies = evaluations.map((one) => ({ name: one.name, stations: one.stations, ...settingsFor(one) }));
  location.assign(`/c/${(await compareLayouts(bodies, name)).id}/#layer=${currentLayer()}`);
}

/** @param {Comparison} comparison */
export function mismatchNotice(comparison) {
  const { mismatches, common_settings: common } = comparison;
  if (mismatches.length === 0) return null;
  return el(
    "div",
    { class: "callout", id: "mismatches" },
    el("strong", {}, gettext("These were not computed alike")),
    el("ul", {}, ...mismatches.map(({ message }) => el("li", {}, message))),
    common &&
      button(
        gettext("Rerun on common settings"),
        whileBusy(() => rerun(comparison, () => common)),
      ),
  );
}

/** The box around several grids, at the coarsest of their steps. @param {Grid[]} grids @returns {Grid} */
export function gridAround(grids) {
  const boxes = grids.map((grid) => gridBounds({ ...grid, step_deg: 0 }));
  const shifts = boxes.map((box) => near(box.getCenter().lng, boxes[0].getCenter().lng) - box.getCenter().lng);
  const west = Math.min(...boxes.map((box, index) => box.getWest() + shifts[index]));
  const east = Math.max(...boxes.map((box, index) => box.getEast() + shifts[index]));
  /** @param {number} lon */
  const wrap = (lon) => Number((Math.abs(lon) > 180 ? near(lon, 0) : lon).toFixed(8));
  return {
    south: Math.min(...grids.map(({ south }) => south)),
    north: Math.max(...grids.map(({ north }) => north)),
    west: east - west >= 360 ? -180 : wrap(west),
    east: east - west >= 360 ? 180 : wrap(east),
    step_deg: Math.max(...grids.map(({ step_deg }) => step_deg)),
  };
}

/** One notice for all the layouts that outgrow their grid. @param {Comparison} comparison */
export function clippedNotice(comparison) {
  const { evaluations } = comparison;
  const wider = evaluations.flatMap(
    ({ result }) => result?.warnings.flatMap(({ details }) => details?.grid ?? []) ?? [],
  );
  if (wider.length === 0) return [];
  const details = { grid: gridAround([...wider, ...evaluations.map(({ settings }) => settings.grid)]) };
  const message = gettext("The grid is too small to hold everything that is measured here.");
  return warningList([{ code: "clipped", message, details }], (grid) =>
    rerun(comparison, ({ settings }) => ({ ...settings, grid })),
  );
}
