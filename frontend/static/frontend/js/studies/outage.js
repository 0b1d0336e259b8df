// The outage study: its form and its page.
import { evaluationPath } from "../api/evaluations.js";
import { near } from "../geo/longitudes.js";
import { gettext } from "../i18n.js";
import { warningList } from "../results/figures.js";
import { el } from "../ui/dom.js";
import { partViews } from "../ui/parts.js";
import { note } from "../ui/tables.js";
import { studyPath } from "./api.js";
import { keyed, layoutOf, Stage } from "./stage.js";

export { regionBasis as basis } from "./fields.js";
export const label = gettext("Outages");
export const question = gettext("What is lost when each station is down?");
export const usesStations = () => true;
export const layout = layoutOf;

/** @type {StudyKind["controls"]} */
export const controls = (fields) => ({ threshold_km: fields.threshold(), use_grid: fields.useGrid() });

/** @type {StudyKind["request"]} */
export const request = (fields, planned) => ({ ...planned, threshold_km: fields.number("threshold_km") });

/** @param {Asked<"outage">} study */
export const stage = (study) => new Stage(study.request);

/** A circle around each station, whose area follows the loss. @param {L.Map} map @param {Schemas["OutageRow"][]} rows */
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

/** @param {Finished<"outage">} study @param {Stage} stage */
export async function views({ id, request: { stations }, result, shown }, stage) {
  const captions = partViews(shown.captions);
  /** @param {number} [rank] of the station that is down */
  function showStations(rank = -1) {
    const down = result.rows[rank];
    stage.stations.show(stations.map((station, index) => ({ ...station, enabled: index !== down?.index })));
    stage.map.getContainer().classList.toggle("one-down", Boolean(down));
    stage.caption.hidden = !down;
    stage.caption.textContent = captions[rank]?.textContent;
  }
  const intact = evaluationPath(result.evaluation);
  const maps = [
    { value: "worst", label: gettext("Worst case"), path: studyPath(id), onShow: showStations },
    { value: "intact", label: gettext("All stations working"), path: intact, onShow: showStations },
    ...result.rows.map(({ index, station }, rank) => ({
      value: `down-${index}`,
      path: `${studyPath(id)}outages/${index}/`,
      station,
      onShow: () => showStations(rank),
    })),
  ];
  await stage.showMaps(result.grid, maps, "worst");
  circleLosses(stage.map, result.rows);
  return [
    ...partViews([...shown.headline, ...shown.conclusion]),
    ...partViews(
      shown.ranking,
      stage.pointers(stations, (index) => `down-${index}`),
    ),
    el("p", { class: "keys" }, keyed("loss", gettext("On the map, a larger circle is a larger loss."))),
    note(gettext("Click a station to see the map without it.")),
    note(gettext("The worst-case map shows, at each place, the outage that is worst for that place.")),
    ...warningList(result.warnings),
  ];
}
