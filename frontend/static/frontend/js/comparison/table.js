import { area, fixed, letter, percent, points, pointsBetween, radius, signed, titleOf } from "../format.js";
import { gettext } from "../i18n.js";
import { basisOf } from "../results/assumptions.js";
import { districtTable } from "../results/districts.js";
import { efficiencyRule, inferredBadge, showsWholeMap, underThreshold } from "../results/figures.js";
import { el } from "../ui/dom.js";

/** The letter that stands for a layout on its map and in the tables. @param {number} index */
export const tag = (index) => el("span", { class: "tag" }, letter(index));

/** @typedef {{heading: string, cell: (row: ComparisonRow, index: number) => HTMLElement}} Column */

/**
 * More is better in every column. A difference between clipped figures is itself uncertain, and is marked so.
 * @param {string} figure
 * @param {{change: number, text: string, unsure?: boolean} | null} difference
 */
function cell(figure, difference) {
  if (!difference) return el("td", {}, el("strong", {}, figure));
  const { change, text, unsure } = difference;
  const tone = unsure || change === 0 ? "muted" : change > 0 ? "good" : "bad";
  return el("td", {}, el("strong", {}, figure), el("small", { class: tone }, text, unsure && "*"));
}

/** Between the figures as they are shown. @param {number} from @param {number} to @param {number} decimals */
function between(from, to, decimals, unsure = false) {
  const change = Number(to.toFixed(decimals)) - Number(from.toFixed(decimals));
  return { change, text: signed(change, decimals), unsure };
}

/** @param {string} heading @param {"region_fraction" | "stroke_fraction"} measure @param {ComparisonRow} base @returns {Column} */
const shareColumn = (heading, measure, base) => ({
  heading,
  cell(row, index) {
    const [from, to] = [base[measure], row[measure]];
    const comparable = index > 0 && from != null && to != null;
    return cell(percent(to), comparable ? { change: pointsBetween(from, to), text: points(from, to) } : null);
  },
});

/** @param {ComparisonRow[]} rows @param {Evaluation[]} evaluations @returns {Column[]} */
function columnsOf(rows, evaluations) {
  const [base] = rows;
  const inRegion = rows.map(({ region_fraction }, index) =>
    region_fraction === null ? null : region_fraction * (evaluations[index].result?.region?.area_km2 ?? 0),
  );
  const anyRegion = inRegion.some((km2) => km2 !== null);
  const wholeMap = inRegion.includes(null) || evaluations.every(({ settings }) => showsWholeMap(settings));
  /** @type {(Column | false)[]} */
  const columns = [
    anyRegion && shareColumn(gettext("Share of the region"), "region_fraction", base),
    rows.some((row) => row.stroke_fraction != null) &&
      shareColumn(gettext("Share of strokes"), "stroke_fraction", base),
    anyRegion && {
      heading: gettext("Covered area (km²)"),
      cell(_, index) {
        const [from, to] = [inRegion[0], inRegion[index]];
        return cell(
          to === null ? percent(null) : area(to),
          index && from !== null && to !== null ? between(from, to, 0) : null,
        );
      },
    },
    wholeMap && {
      heading: anyRegion ? gettext("Equivalent radius, whole map (km)") : gettext("Radius (km)"),
      cell: (row, index) =>
        cell(
          radius(row),
          index ? between(base.equivalent_radius_km, row.equivalent_radius_km, 1, row.clipped || base.clipped) : null,
        ),
    },
    !anyRegion && {
      heading: gettext("Covered area (km²)"),
      cell: (row, index) =>
        cell(
          area(row.area_km2, row.clipped),
          index ? between(base.area_km2, row.area_km2, 0, row.clipped || base.clipped) : null,
        ),
    },
  ];
  return columns.filter((column) => column !== false);
}

/** @param {Evaluation} evaluation @param {Layout | undefined} paper @param {number} thresholdKm */
function nameOf(evaluation, paper, thresholdKm) {
  const published = paper?.published.find((row) => row.threshold_km === thresholdKm);
  const figure = published && ` ${fixed(published.equivalent_radius_km, 2)} km `;
  const note = figure && el("small", {}, gettext("Published"), figure, paper?.shape_inferred && inferredBadge());
  return el("span", {}, titleOf(evaluation), note);
}

/** @param {Comparison} comparison @param {(Layout | undefined)[]} papers for each evaluation, the paper's layout that it repeats */
export function comparisonTables({ table, evaluations, mismatches }, papers) {
  const tables = table.map(({ threshold_km, rows }) => {
    const columns = columnsOf(rows, evaluations);
    const headings = [gettext("Plan"), ...columns.map(({ heading }) => heading)];
    const lines = rows.map((row, index) => {
      const name = el("div", { class: "row" }, tag(index), nameOf(evaluations[index], papers[index], threshold_km));
      return el("tr", {}, el("th", { scope: "row" }, name), ...columns.map((column) => column.cell(row, index)));
    });
    return el(
      "table",
      { class: "data compared", "data-threshold": threshold_km },
      el("caption", {}, underThreshold(threshold_km)),
      el("thead", {}, el("tr", {}, ...headings.map((text) => el("th", { scope: "col" }, text)))),
      el("tbody", {}, ...lines),
    );
  });
  const allLinear = evaluations.every(({ settings }) => settings.method === "linear");
  const notes = [
    gettext("Differences are from A."),
    evaluations.every(({ settings }) => !settings.region) && gettext("Radii are equivalent radii."),
    tables.some((one) => one.textContent?.includes("≥")) &&
      gettext(
        "≥ marks an area that reaches the edge of the grid; * marks a difference that is unsure for that reason.",
      ),
    allLinear &&
      evaluations.some(({ stations }) => stations.length !== evaluations[0].stations.length) &&
      gettext("The linear method does not weigh its stations, so one more can make some places worse."),
  ];
  const bases = forEach(evaluations, ({ settings, stations }) => basisOf(settings, stations));
  const rules = forEach(evaluations, ({ settings: { detection, vhf } }) =>
    (detection ?? vhf) ? efficiencyRule(detection ?? vhf) : "",
  );
  const sides = evaluations.map(({ result }, index) => ({ label: letter(index), figures: result }));
  return [
    ...tables,
    ...bases.map((basis) => el("p", { class: "basis small" }, basis)),
    ...rules.map((rule) => el("p", { class: "small" }, rule)),
    el("p", { class: "muted small" }, notes.filter(Boolean).join(" ")),
    !mismatches.some(({ field }) => field === "districts") && districtTable(sides),
  ];
}

/** One sentence where it is the same for all, or else one for each that has any. @param {Evaluation[]} evaluations @param {(evaluation: Evaluation) => string} word */
function forEach(evaluations, word) {
  const sentences = evaluations.map(word);
  const alike = sentences.every((sentence) => sentence === sentences[0]);
  return (alike ? [sentences[0]] : sentences.map((one, index) => one && `${letter(index)}: ${one}`)).filter(Boolean);
}
