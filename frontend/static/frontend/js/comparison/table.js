import { atLeast, fixed, letter, percent, radius, signed, titleOf } from "../format.js";
import { gettext } from "../i18n.js";
import { efficiencyRule, inferredBadge, underThreshold } from "../results/figures.js";
import { el } from "../ui/dom.js";

/** The letter that stands for a layout on its map and in the tables. @param {number} index */
export const tag = (index) => el("span", { class: "tag" }, letter(index));

/**
 * More is better in every column. A difference between clipped figures is itself uncertain, and is marked so.
 * @param {string} figure
 * @param {number | null | undefined} difference
 * @param {{decimals: number, unsure?: boolean, unit?: string}} options
 */
function cell(figure, difference, { decimals, unsure = false, unit = "" }) {
  const change = difference == null ? 0 : Number(difference.toFixed(decimals));
  const tone = unsure || change === 0 ? "muted" : change > 0 ? "good" : "bad";
  const note = difference != null && el("small", { class: tone }, signed(difference, decimals), unit, unsure && "*");
  return el("td", {}, el("strong", {}, figure), note);
}

/** @param {Comparison} comparison @param {(Layout | undefined)[]} papers for each evaluation, the paper's layout that it repeats */
export function comparisonTables({ table, evaluations }, papers) {
  const tables = table.map(({ threshold_km, rows }) => {
    const withRegion = rows.some((row) => row.region_fraction !== null);
    const headings = [
      gettext("Plan"),
      gettext("Radius (km)"),
      gettext("Area (km²)"),
      ...(withRegion ? [gettext("Region")] : []),
    ];
    const lines = rows.map(({ clipped, difference, equivalent_radius_km, area_km2, region_fraction }, index) => {
      const unsure = clipped || rows[0].clipped;
      const published = papers[index]?.published.find((row) => row.threshold_km === threshold_km);
      const words = el(
        "span",
        {},
        titleOf(evaluations[index]),
        published &&
          el(
            "small",
            {},
            gettext("Published"),
            ` ${fixed(published.equivalent_radius_km, 2)} km `,
            papers[index]?.shape_inferred && inferredBadge(),
          ),
      );
      const points = difference?.region_fraction == null ? null : difference.region_fraction * 100;
      return el(
        "tr",
        {},
        el("th", { scope: "row" }, el("div", { class: "row" }, tag(index), words)),
        cell(radius({ clipped, equivalent_radius_km }), difference?.equivalent_radius_km, {
          decimals: 1,
          unsure,
        }),
        cell(atLeast(clipped, fixed(area_km2)), difference?.area_km2, { decimals: 0, unsure }),
        withRegion && cell(percent(region_fraction), points, { decimals: 1, unit: gettext(" pt") }),
      );
    });
    return el(
      "table",
      { class: "data compared", "data-threshold": threshold_km },
      el("caption", {}, underThreshold(threshold_km)),
      el("thead", {}, el("tr", {}, ...headings.map((text) => el("th", { scope: "col" }, text)))),
      el("tbody", {}, ...lines),
    );
  });
  const anyClipped = table.some(({ rows }) => rows.some(({ clipped }) => clipped));
  const clippedNote = gettext(
    "≥ marks an area that reaches the edge of the grid; * marks a difference that is unsure for that reason.",
  );
  const anyRegion = evaluations.some(({ settings }) => settings.region);
  const allLinear = evaluations.every(({ settings }) => settings.method === "linear");
  const notes = [
    gettext("Radii are equivalent radii. Differences are from A."),
    anyRegion && gettext("Areas and radii include the ground outside the region."),
    anyClipped && clippedNote,
    allLinear &&
      evaluations.some(({ stations }) => stations.length !== evaluations[0].stations.length) &&
      gettext("The linear method does not weigh its stations, so one more can make some places worse."),
  ];
  return [
    ...tables,
    ...efficiencyRules(evaluations).map((rule) => el("p", { class: "small" }, rule)),
    el("p", { class: "muted small" }, notes.filter(Boolean).join(" ")),
  ];
}

/** One sentence where all have the same rule, or else one for each that has any. @param {Evaluation[]} evaluations */
function efficiencyRules(evaluations) {
  const rules = evaluations.map(({ settings }) => (settings.detection ? efficiencyRule(settings.detection) : ""));
  const alike = rules.every((rule) => rule === rules[0]);
  return (alike ? [rules[0]] : rules.map((rule, index) => rule && `${letter(index)}: ${rule}`)).filter(Boolean);
}
