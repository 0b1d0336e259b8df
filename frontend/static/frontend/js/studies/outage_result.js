import { evaluationPath } from "../api/evaluations.js";
import { area, percent, radius } from "../format.js";
import { near } from "../geo/longitudes.js";
import { gettext } from "../i18n.js";
import { underThreshold, warningList } from "../results/figures.js";
import { el, facts } from "../ui/dom.js";
import { studyPath } from "./api.js";
import { keyed } from "./site_layers.js";
import { coverageAt, headline, note, section, served, table } from "./tables.js";

/** @typedef {import("./stage.js").Stage} Stage */

/** A station's loss as a share of the largest. @param {OutageRow} row @param {OutageRow[]} rows */
const weightOf = ({ lost_km2 }, rows) => (lost_km2 > 0 ? lost_km2 / rows[0].lost_km2 : 0);

/** A circle around each station, whose area follows the loss. @param {L.Map} map @param {OutageRow[]} rows */
function circleLosses(map, rows) {
  const circles = L.layerGroup().addTo(map);
  const largestPx = Math.min(rows.length > 30 ? 22 : 38, map.getSize().x / 16);
  const style = { interactive: false, color: "#b3261e", weight: 1.5, fillOpacity: 0.35, className: "loss" };
  function draw() {
    circles.clearLayers();
    for (const row of rows.filter(({ lost_km2 }) => lost_km2 > 0)) {
      const at = L.latLng(row.station.lat, near(row.station.lon, map.getCenter().lng));
      circles.addLayer(L.circleMarker(at, { ...style, radius: largestPx * Math.sqrt(weightOf(row, rows)) }));
    }
  }
  map.on("worldshift", draw);
  draw();
}

/** @param {OutageResult} result */
function summary(result) {
  const { rows, threshold_km } = result;
  const [intact, always] = [coverageAt(result, threshold_km), coverageAt(result.worst_case, threshold_km)];
  const inRegion = intact.region_fraction !== null;
  const words = gettext("lost with %(name)s down", { name: rows[0].station.name });
  return el(
    "div",
    { class: "coverage" },
    el("h3", {}, underThreshold(threshold_km)),
    rows[0].lost_km2 > 0
      ? headline(percent(rows[0].lost_fraction), words)
      : headline(percent(0), gettext("lost in any one outage")),
    facts([
      [gettext("All stations working"), inRegion ? ofRegion(intact) : `${served(result, threshold_km)} km²`],
      rows[0].lost_km2 > 0 && [
        gettext("With %(name)s down", { name: rows[0].station.name }),
        inRegion ? ofRegion(coverageAt(rows[0], threshold_km)) : `${served(rows[0], threshold_km)} km²`,
      ],
      [gettext("Safe from every outage"), inRegion ? ofRegion(always) : `${area(always.area_km2, always.clipped)} km²`],
    ]),
  );
}

/** @param {Coverage} coverage */
const ofRegion = ({ region_fraction }) => gettext("%(share)s of the region", { share: percent(region_fraction) });

/** @param {OutageResult} result @param {Stage} stage */
function ranking(result, stage) {
  const { rows, threshold_km } = result;
  const inRegion = coverageAt(result, threshold_km).region_fraction !== null;
  const cells = rows.map((row, rank) => {
    const left = coverageAt(row, threshold_km);
    const bar = el("span", { class: "loss-bar" });
    bar.style.width = `${5 * weightOf(row, rows)}rem`;
    const remains = inRegion ? percent(left.region_fraction) : radius(left);
    return [
      stage.pointer(`${rank + 1}. ${row.station.name}`, row.station, row.index),
      el("div", {}, area(row.lost_km2), bar),
      percent(row.lost_fraction).replace("-", "−"),
      row.can_locate ? remains : gettext("Cannot locate"),
    ];
  });
  const left = inRegion ? gettext("Region still covered") : gettext("Radius left (km)");
  const title = gettext("Loss with each station down");
  return section(
    title,
    el("p", { class: "keys" }, keyed("loss", gettext("On the map, a larger circle is a larger loss."))),
    table(title, [gettext("Station"), gettext("Lost (km²)"), gettext("Share lost"), left], cells),
    rows.some(({ lost_km2 }) => lost_km2 < 0) &&
      note(
        gettext("A loss below zero is a gain: a method that does not weigh its stations can do better without one."),
      ),
    note(gettext("The worst-case map shows, at each place, the outage that is worst for that place.")),
  );
}

/** @param {OutageStudy} study @param {OutageResult} result @param {Stage} stage */
export async function outageViews(study, result, stage) {
  const views = [
    { value: "worst", label: gettext("Worst case"), path: studyPath(study.id) },
    { value: "intact", label: gettext("All stations working"), path: evaluationPath(result.evaluation) },
  ];
  await stage.showMaps(result.grid, views, "worst");
  circleLosses(stage.map, result.rows);
  return [summary(result), ranking(result, stage), ...warningList(result.warnings)];
}
