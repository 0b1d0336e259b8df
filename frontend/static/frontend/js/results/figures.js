import { area, distance, exact, fixed, percent, radius, threshold } from "../format.js";
import { gettext } from "../i18n.js";
import { button, el, facts } from "../ui/dom.js";
import { whileBusy } from "../ui/notices.js";
import { basisLine } from "./assumptions.js";
import { districtTable } from "./districts.js";

/** @param {number} thresholdKm */
export const underThreshold = (thresholdKm) =>
  gettext("Error under %(threshold)s", { threshold: threshold(thresholdKm) });

export const inferredBadge = () =>
  el(
    "span",
    { class: "badge", title: gettext("The paper gives no coordinates for this layout.") },
    gettext("shape inferred"),
  );

/** @param {{min_efficiency?: number} | null} [detection] */
export const efficiencyRule = (detection) =>
  gettext("An area counts only where the detection efficiency reaches %(share)s.", {
    share: `${exact(100 * Number(detection?.min_efficiency))}%`,
  });

/** @param {string} figure @param {string} words */
export const headline = (figure, words) =>
  el("p", { class: "headline" }, el("strong", {}, figure), el("span", {}, words));

/** With a region its share leads, and without one the equivalent radius. @param {Omit<Coverage, "threshold_km">} coverage */
export const leadingFigure = (coverage) =>
  coverage.region_fraction === null
    ? [radius(coverage), gettext("km radius")]
    : [percent(coverage.region_fraction), gettext("of the region")];

/** A grid that is fitted to the region says nothing of the ground beyond it. @param {Settings} settings */
export const showsWholeMap = (settings) => !settings.districts;

/** @param {Coverage} coverage @param {Figures["region"]} region @param {Settings} settings @param {Layout} [paper] */
function coverageCard(coverage, region, settings, paper) {
  const { threshold_km, area_km2, clipped, region_fraction } = coverage;
  const published = paper?.published.find((row) => row.threshold_km === threshold_km);
  const [figure, words] = leadingFigure(coverage);
  const beyond = region && showsWholeMap(settings);
  return el(
    "div",
    { class: "coverage", "data-threshold": threshold_km },
    el("h3", {}, underThreshold(threshold_km)),
    headline(figure, words),
    facts([
      coverage.stroke_fraction != null && [gettext("Share of strokes"), percent(coverage.stroke_fraction)],
      [
        gettext("Covered area"),
        `${region ? area(region.area_km2 * (region_fraction ?? 0)) : area(area_km2, clipped)} km²`,
      ],
      beyond && [gettext("Area, whole map"), `${area(area_km2, clipped)} km²`],
      beyond && [gettext("Equivalent radius, whole map"), `${radius(coverage)} km`],
      published && [
        el("span", {}, gettext("Published"), " ", paper?.shape_inferred && inferredBadge()),
        `${fixed(published.equivalent_radius_km, 2)} km`,
      ],
    ]),
  );
}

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

/** @param {Figures} figures */
function errorStatistics({ error_km, region }) {
  const errors = region?.error_km ?? error_km;
  return el(
    "div",
    {},
    el("h3", {}, region ? gettext("Mean error in the region") : gettext("Mean error over the grid")),
    facts([
      [gettext("Least"), distance(errors.min)],
      [gettext("Median"), distance(errors.median)],
      region && [gettext("95th percentile"), distance(region.error_km.p95)],
      [gettext("Greatest"), distance(errors.max)],
      region && [gettext("Area of the region"), `${fixed(region.area_km2)} km²`],
      region && [gettext("Share that can be located"), percent(region.located_fraction)],
    ]),
  );
}

/**
 * The headline figures of a result or a preview, with its warnings.
 * @param {Figures} figures
 * @param {{settings: Settings, stations: Station[]}} layout
 * @param {{paper?: Layout, onWiden?: (grid: Grid) => Promise<unknown>}} [options]
 */
export function figureViews(figures, { settings, stations }, { paper, onWiden } = {}) {
  const hearing = settings.detection ?? settings.vhf;
  // A mistyped station spoils every figure, so it is named above them.
  const slips = figures.warnings.filter(({ code }) => code === "far_station");
  const others = figures.warnings.filter((warning) => !slips.includes(warning));
  return [
    ...warningList(slips),
    ...figures.coverage.map((coverage) => coverageCard(coverage, figures.region, settings, paper)),
    basisLine(settings, stations),
    hearing && el("p", { class: "small" }, efficiencyRule(hearing)),
    ...warningList(others, onWiden),
    districtTable([{ label: "", figures }]),
    errorStatistics(figures),
    showsWholeMap(settings) &&
      el(
        "p",
        { class: "muted small" },
        gettext("The radius is the equivalent radius: that of a circle with the same area."),
      ),
  ];
}
