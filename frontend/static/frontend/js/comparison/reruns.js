// Evaluations never change, so a comparison on other settings is a new comparison of new evaluations.
import { compareLayouts } from "../api/comparisons.js";
import { letter } from "../format.js";
import { gridAround } from "../geo/grids.js";
import { gettext } from "../i18n.js";
import { warningList } from "../results/figures.js";
import { currentLayer } from "../results/layers.js";
import { button, el } from "../ui/dom.js";
import { whileBusy } from "../ui/notices.js";

/** @param {Comparison} comparison @param {(evaluation: Evaluation) => Settings} settingsFor */
export async function rerun({ evaluations, name }, settingsFor) {
  const bodies = evaluations.map((one) => ({ name: one.name, stations: one.stations, ...settingsFor(one) }));
  location.assign(`/c/${(await compareLayouts(bodies, name)).id}/#layer=${currentLayer()}`);
}

/** Whose settings a rerun would take. @param {Comparison} comparison */
function rerunWords({ evaluations, common_settings_from: source }) {
  const region = evaluations.findIndex(({ settings }) => settings.region);
  const letters = { source: letter(source), region: letter(region) };
  return region < 0 || region === source
    ? gettext("A rerun uses the settings of %(source)s, on a grid that holds them all.", letters)
    : gettext(
        "A rerun uses the settings of %(source)s and the region of %(region)s, on a grid that holds them all.",
        letters,
      );
}

/** @param {Comparison} comparison */
export function mismatchNotice(comparison) {
  const { mismatches, common_settings: common } = comparison;
  if (mismatches.length === 0) return null;
  const layouts = new Set(comparison.evaluations.map(({ stations }) => JSON.stringify(stations)));
  if (layouts.size === 1 && mismatches.every(({ field }) => field === "terrain")) {
    const words = gettext("The stations and settings are the same, so the whole difference is the terrain's.");
    return el("p", { class: "callout", id: "mismatches" }, words);
  }
  return el(
    "div",
    { class: "callout", id: "mismatches" },
    el(
      "div",
      {},
      el("strong", {}, gettext("These were not computed alike")),
      el("ul", {}, ...mismatches.map(({ message }) => el("li", {}, message))),
      common && el("p", {}, rerunWords(comparison)),
    ),
    common &&
      button(
        gettext("Rerun on common settings"),
        whileBusy(() => rerun(comparison, () => common)),
      ),
  );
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
