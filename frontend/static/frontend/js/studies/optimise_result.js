import { evaluationPath, getEvaluation } from "../api/evaluations.js";
import { distance, exact, fixed, latitude, longitude, percent, radius } from "../format.js";
import { gettext, ngettext } from "../i18n.js";
import { heightCells } from "../map/heights.js";
import { basisLine } from "../results/assumptions.js";
import { districtTable } from "../results/districts.js";
import { headline, underThreshold, warningList } from "../results/figures.js";
import { lineChart } from "../ui/chart.js";
import { el, facts, icon } from "../ui/dom.js";
import { coverageAt, measureOf, note, section, served, table } from "../ui/tables.js";
import { studyPath } from "./api.js";
import { outageTable } from "./outage_result.js";
import { keyed } from "./site_layers.js";

/** @typedef {import("./stage.js").Stage} Stage */

const MOST_CRITICAL = 5;

/** @param {OptimiseStudy} study @param {OptimiseResult} result */
function beforeAndAfter(study, { steps, threshold_km, comparison, sites }) {
  const [first, last] = [steps[0], steps[steps.length - 1]];
  const share = coverageAt(last, threshold_km).region_fraction;
  const { byStrokes, text, gain } = measureOf(threshold_km, study.request.objective);
  /** @param {string} label @param {(step: Step) => string} show */
  const row = (label, show) => [label, show(first), show(last)];
  const rows = [
    share !== null &&
      row(gettext("Share of the region"), (step) => percent(coverageAt(step, threshold_km).region_fraction)),
    coverageAt(last, threshold_km).stroke_fraction != null &&
      row(gettext("Share of strokes"), (step) => percent(coverageAt(step, threshold_km).stroke_fraction)),
    row(gettext("Covered area (km²)"), (step) => served(step, threshold_km)),
    share === null && row(gettext("Equivalent radius (km)"), (step) => radius(coverageAt(step, threshold_km))),
    row(gettext("Mean error where covered"), (step) => distance(step.mean_error_km)),
    last.worst_case && row(gettext("In the worst outage"), (step) => text(step.worst_case ?? step)),
  ].filter((cells) => Array.isArray(cells));
  const figure = share === null && !byStrokes ? gain(first, last) : `${text(first)} → ${text(last)}`;
  const words = byStrokes
    ? ngettext(
        "of the strokes, with %(count)s new station",
        "of the strokes, with %(count)s new stations",
        sites.length,
      )
    : share === null
      ? ngettext("with %(count)s new station", "with %(count)s new stations", sites.length)
      : ngettext(
          "of the region, with %(count)s new station",
          "of the region, with %(count)s new stations",
          sites.length,
        );
  const link =
    comparison &&
    el("a", { class: "button", href: `/c/${comparison}/` }, icon("columns"), gettext("Compare before and after"));
  return el(
    "div",
    { class: "coverage stack tight" },
    el("div", {}, el("h3", {}, underThreshold(threshold_km)), headline(figure, words)),
    table(gettext("Before and after"), [gettext("Figure"), gettext("Before"), gettext("After")], rows),
    link,
  );
}

/** @param {OptimiseStudy} study @param {OptimiseResult} result @param {Stage} stage */
function siteTable(study, { sites, steps, threshold_km }, stage) {
  const { request } = study;
  const { byStrokes, text, gain } = measureOf(threshold_km, study.request.objective);
  const survives = request.survive_outage;
  const heights = heightCells(request.settings.terrain, sites);
  const rows = sites.map((site, order) => [
    el(
      "div",
      {},
      stage.pointer(`${order + 1}. ${site.name}`, site, request.stations.length + order),
      el("small", {}, `${latitude(site.lat)}  ${longitude(site.lon)}  `, heights[order]),
    ),
    gain(steps[order], steps[order + 1]),
    survives && gain(steps[order].worst_case ?? steps[order], steps[order + 1].worst_case ?? steps[order + 1]),
    text(steps[order + 1]),
  ]);
  const keys = [
    request.stations.length > 0 && keyed("existing", gettext("Existing")),
    keyed("added", gettext("New")),
    request.candidates && keyed("candidates", gettext("Candidate sites")),
    request.allowed && keyed("allowed", gettext("Allowed area")),
    request.excluded && keyed("excluded", gettext("Excluded areas")),
  ];
  const headings = [
    gettext("Site"),
    gettext("Gain"),
    survives && gettext("Gain in the worst outage"),
    byStrokes ? gettext("Share of strokes") : gettext("Covered then"),
  ];
  return section(
    gettext("New stations, in the order to build them"),
    el("p", { class: "row wrap keys" }, ...keys),
    table(gettext("New stations"), headings, rows),
    note(gettext("A gain is what a station adds to those above it. Until there are enough to locate, it is zero.")),
  );
}

/** @param {OptimiseStudy} study @param {OptimiseResult} result */
function curve(study, { steps, threshold_km }) {
  const inRegion = coverageAt(steps[0], threshold_km).region_fraction !== null;
  const survives = steps[0].worst_case !== null;
  const { byStrokes, share, text } = measureOf(threshold_km, study.request.objective);
  /** @param {string} label @param {(step: Step) => Covering} pick */
  const series = (label, pick) => ({
    label,
    points: steps.map((step) => ({
      x: step.added,
      y: inRegion || byStrokes ? 100 * (share(pick(step)) ?? 0) : pick(step).served_km2,
      title: text(pick(step)),
    })),
  });
  const [title, xLabel] = [gettext("How many are worth buying?"), gettext("Stations added")];
  const [working, down] = [gettext("All stations working"), gettext("In the worst outage")];
  const chart = lineChart({
    label: gettext("Coverage against the number of stations added"),
    xLabel,
    yLabel: byStrokes
      ? gettext("Share of strokes (%)")
      : inRegion
        ? gettext("Share of the region (%)")
        : gettext("Covered area (km²)"),
    wholeX: true,
    series: [series(working, (step) => step), ...(survives ? [series(down, (step) => step.worst_case ?? step)] : [])],
  });
  const rows = steps.map((step) => [
    fixed(step.added),
    text(step),
    survives && text(step.worst_case ?? step),
    distance(step.mean_error_km),
  ]);
  const figures = table(title, [xLabel, working, survives && down, gettext("Mean error where covered")], rows);
  const caveat = gettext(
    "Each point is a full evaluation of the first stations in the list above. A study for just that many may place them better, so run one before you buy fewer.",
  );
  return section(title, chart, note(caveat), el("details", {}, el("summary", {}, gettext("As a table")), figures));
}

/** From the two evaluations that the study made, unless an administrator has deleted them. @param {OptimiseStudy} study @param {OptimiseResult} result */
async function districts({ request }, { before_evaluation, evaluation, threshold_km }) {
  if (!request.settings.districts?.length) return null;
  const [before, after] = await Promise.all(
    [before_evaluation, evaluation].map((id) => (id ? getEvaluation(id).catch(() => null) : null)),
  );
  const sides = [
    { label: gettext("Before"), figures: before?.result ?? null },
    { label: gettext("After"), figures: after?.result ?? null },
  ];
  return districtTable(before ? sides : sides.slice(1), threshold_km);
}

/** @param {OptimiseStudy} study @param {OptimiseResult} result @param {Stage} stage */
function criticalStations({ request }, { critical, steps, threshold_km }, stage) {
  if (!critical) return null;
  const measure = measureOf(threshold_km, request.objective);
  /** @param {"before" | "after"} view @param {string} title @param {Step} intact */
  const ranking = (view, title, intact) =>
    critical[view].length > 0 &&
    el(
      "div",
      { "data-critical": view },
      el("h3", {}, title),
      outageTable(title, intact, critical[view].slice(0, MOST_CRITICAL), measure, (text, { station, index }) =>
        stage.pointer(text, station, index, view),
      ),
    );
  return section(
    gettext("Which station's failure hurts most?"),
    ranking("before", gettext("Before"), steps[0]),
    ranking("after", gettext("After"), steps[steps.length - 1]),
  );
}

/** @param {OptimiseStudy} study */
export function optimiseRules({ request }) {
  const [intact, worst] =
    request.objective === "strokes"
      ? [gettext("Most strokes"), gettext("Most strokes in the worst outage")]
      : [gettext("Most area"), gettext("Most area in the worst outage")];
  return facts([
    [gettext("Stations to add"), fixed(request.add)],
    request.candidates && [gettext("Candidate sites"), fixed(request.candidates.length)],
    request.min_spacing_km > 0 && [gettext("Least spacing"), `${exact(request.min_spacing_km)} km`],
    [gettext("Aim"), request.survive_outage ? worst : intact],
  ]);
}

/** @param {OptimiseStudy} study @param {OptimiseResult} result @param {Stage} stage */
export async function optimiseViews(study, result, stage) {
  const { stations } = study.request;
  const { sites, before_evaluation } = result;
  function showSites() {
    stage.stations.show([...stations, ...sites]);
    stage.stations.mark(
      "added",
      sites.map((_, order) => String(stations.length + order)),
    );
  }
  const after = { value: "after", label: gettext("After"), path: studyPath(study.id), onShow: showSites };
  const before = before_evaluation && {
    value: "before",
    label: gettext("Before"),
    path: evaluationPath(before_evaluation),
    onShow: () => stage.stations.show(stations),
  };
  const [byDistrict] = await Promise.all([
    districts(study, result),
    stage.showMaps(result.grid, before ? [before, after] : [after], "after", sites),
  ]);
  return [
    beforeAndAfter(study, result),
    basisLine(study.request.settings, [...stations, ...sites]),
    ...warningList(result.warnings),
    siteTable(study, result, stage),
    byDistrict,
    criticalStations(study, result, stage),
    curve(study, result),
  ];
}
