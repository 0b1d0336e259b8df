import { evaluationPath } from "../api/evaluations.js";
import { area, percent } from "../format.js";
import { near } from "../geo/longitudes.js";
import { gettext } from "../i18n.js";
import { basisLine } from "../results/assumptions.js";
import { headline, underThreshold, warningList } from "../results/figures.js";
import { el, facts } from "../ui/dom.js";
import { changeText, coverageAt, coveredText, measureOf, note, section, table } from "../ui/tables.js";
import { studyPath } from "./api.js";
import { keyed } from "./site_layers.js";

/** @typedef {import("./stage.js").Stage} Stage */

/** A circle around each station, whose area follows the loss. @param {L.Map} map @param {OutageRow[]} rows */
function circleLosses(map, rows) {
  const circles = L.layerGroup().addTo(map);
  const largestPx = Math.min(rows.length > 30 ? 22 : 38, map.getSize().x / 16);
  const style = { interactive: false, color: "#b3261e", weight: 1.5, fillOpacity: 0.35, className: "loss" };
  function draw() {
    circles.clearLayers();
    for (const row of rows.filter(({ lost_km2 }) => lost_km2 > 0)) {
      const at = L.latLng(row.station.lat, near(row.station.lon, map.getCenter().lng));
      circles.addLayer(
        L.circleMarker(at, { ...style, radius: largestPx * Math.sqrt(row.lost_km2 / rows[0].lost_km2) }),
      );
    }
  }
  map.on("worldshift", draw);
  draw();
}

/** @param {OutageRow} row */
const downWords = ({ station }) => gettext("With %(name)s down", { name: station.name });

/** @param {OutageResult} result */
function summary(result) {
  const { rows, threshold_km } = result;
  const [worst] = rows;
  const always = coverageAt(result.worst_case, threshold_km);
  const words =
    always.region_fraction === null
      ? gettext("covered with %(name)s down, the worst outage", { name: worst.station.name })
      : gettext("of the region with %(name)s down, the worst outage", { name: worst.station.name });
  return el(
    "div",
    { class: "coverage" },
    el("h3", {}, underThreshold(threshold_km)),
    headline(coveredText(worst, threshold_km), worst.lost_km2 > 0 ? words : gettext("whichever station is down")),
    facts([
      [gettext("All stations working"), coveredText(result, threshold_km)],
      [gettext("Change"), changeText(result, worst, threshold_km)],
      [
        gettext("Safe from every outage"),
        always.region_fraction === null
          ? `${area(always.area_km2, always.clipped)} km²`
          : percent(always.region_fraction),
      ],
    ]),
  );
}

/**
 * @param {string} title
 * @param {Covering} intact
 * @param {OutageRow[]} rows the worst first
 * @param {ReturnType<typeof measureOf>} measure
 * @param {(text: string, row: OutageRow) => HTMLElement} pointer
 */
export function outageTable(title, intact, rows, { label, amount, text, gain }, pointer) {
  const loss = (/** @type {OutageRow} */ row) => amount(intact) - amount(row);
  const cells = rows.map((row, rank) => {
    const bar = el("span", { class: "loss-bar" });
    bar.style.width = `${loss(row) > 0 ? (5 * loss(row)) / loss(rows[0]) : 0}rem`;
    return [
      pointer(`${rank + 1}. ${row.station.name}`, row),
      row.can_locate ? text(row) : gettext("Cannot locate"),
      el("div", {}, gain(intact, row), bar),
    ];
  });
  return table(title, [gettext("Station down"), label(intact), gettext("Change")], cells);
}

/** @param {OutageResult} result @param {Stage} stage */
function ranking(result, stage) {
  const { rows, threshold_km } = result;
  const title = gettext("Loss with each station down");
  return section(
    title,
    el("p", { class: "keys" }, keyed("loss", gettext("On the map, a larger circle is a larger loss."))),
    note(gettext("Click a station to see the map without it.")),
    outageTable(title, result, rows, measureOf(threshold_km), (text, { station, index }) =>
      stage.pointer(text, station, index, `down-${index}`),
    ),
    rows.some(({ lost_km2 }) => lost_km2 < 0) &&
      note(
        gettext("A change above zero is a gain: a method that does not weigh its stations can do better without one."),
      ),
    note(gettext("The worst-case map shows, at each place, the outage that is worst for that place.")),
  );
}

/** @param {OutageStudy} study @param {OutageResult} result @param {Stage} stage */
export async function outageViews(study, result, stage) {
  const { stations, settings } = study.request;
  /** @param {OutageRow} [down] */
  function showStations(down) {
    stage.stations.show(stations.map((station, index) => ({ ...station, enabled: index !== down?.index })));
    stage.map.getContainer().classList.toggle("one-down", Boolean(down));
    stage.caption.hidden = !down;
    if (down)
      stage.caption.textContent = gettext("%(label)s: %(value)s", {
        label: downWords(down),
        value: coveredText(down, result.threshold_km),
      });
  }
  const views = [
    { value: "worst", label: gettext("Worst case"), path: studyPath(study.id), onShow: showStations },
    {
      value: "intact",
      label: gettext("All stations working"),
      path: evaluationPath(result.evaluation),
      onShow: showStations,
    },
    ...result.rows.map((row) => ({
      value: `down-${row.index}`,
      path: `${studyPath(study.id)}outages/${row.index}/`,
      station: row.station,
      onShow: () => showStations(row),
    })),
  ];
  await stage.showMaps(result.grid, views, "worst");
  circleLosses(stage.map, result.rows);
  return [summary(result), basisLine(settings, stations), ranking(result, stage), ...warningList(result.warnings)];
}
