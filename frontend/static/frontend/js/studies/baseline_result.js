import { area, exact, fixed, latitude, longitude, percent, radius } from "../format.js";
import { gettext } from "../i18n.js";
import { basisLine } from "../results/assumptions.js";
import { underThreshold, warningList } from "../results/figures.js";
import { lineChart } from "../ui/chart.js";
import { byId, el, facts, fill } from "../ui/dom.js";
import { coverageAt, note, section, table } from "../ui/tables.js";

/** @param {BaselineStudy} study @param {Presets} presets */
const shapeName = ({ request }, { shapes }) => shapes.find(({ id }) => id === request.shape)?.name ?? request.shape;

/** @param {BaselineStudy} study @param {Presets} presets */
export function baselineRules(study, presets) {
  const { shape, centre, rotation_deg, sides } = study.request;
  return facts([
    [gettext("Shape"), shapeName(study, presets)],
    sides !== null && shape.startsWith("polygon") && [gettext("Sides"), fixed(sides)],
    [gettext("Centre"), `${latitude(centre.lat)}  ${longitude(centre.lon)}`],
    rotation_deg !== 0 && [gettext("Rotation"), `${exact(rotation_deg)}°`],
  ]);
}

/** A chart takes the place of the map. @param {BaselineStudy} study @param {Presets} presets */
export function baselineStage(study, presets) {
  const title = gettext("%(shape)s: radius against baseline", { shape: shapeName(study, presets) });
  const stage = fill(byId("stage"), el("h2", {}, title));
  stage.classList.add("figure");
  stage.setAttribute("aria-label", gettext("Chart"));
}

/** @param {BaselineResult["rows"]} rows @param {number} thresholdKm */
function sizeTable(rows, thresholdKm) {
  const inRegion = rows[0].coverage[0].region_fraction !== null;
  const cells = rows.map((row) => {
    const coverage = coverageAt(row, thresholdKm);
    const ratio = fixed(coverage.equivalent_radius_km / row.baseline_km, 3);
    const share = inRegion && percent(coverage.region_fraction);
    return [exact(row.baseline_km), share, radius(coverage), ratio, area(coverage.area_km2, coverage.clipped)];
  });
  const headings = [
    gettext("Baseline (km)"),
    inRegion && gettext("Share of the region"),
    inRegion ? gettext("Equivalent radius, whole map (km)") : gettext("Radius (km)"),
    gettext("Radius ÷ baseline"),
    inRegion ? gettext("Area, whole map (km²)") : gettext("Covered area (km²)"),
  ];
  return section(underThreshold(thresholdKm), table(underThreshold(thresholdKm), headings, cells));
}

/** @param {BaselineStudy} study @param {BaselineResult} result */
export function baselineViews(study, result) {
  const rows = [...result.rows].sort((first, second) => first.baseline_km - second.baseline_km);
  const thresholds = study.request.settings.thresholds_km;
  const series = thresholds.map((km) => ({
    label: underThreshold(km),
    points: rows.map((row) => {
      const coverage = coverageAt(row, km);
      return { x: row.baseline_km, y: coverage.equivalent_radius_km, title: `${radius(coverage)} km` };
    }),
  }));
  const axes = { xLabel: gettext("Baseline (km)"), yLabel: gettext("Equivalent radius (km)") };
  byId("stage").append(lineChart({ label: gettext("Equivalent radius against baseline"), ...axes, series }));
  return [
    basisLine(study.request.settings, []),
    ...warningList(result.warnings),
    ...thresholds.map((km) => sizeTable(rows, km)),
    note(gettext("The radius is the equivalent radius: that of a circle with the same area.")),
  ];
}
