// The map of a study.
import { getContours } from "../api/evaluations.js";
import { boundsAround, cornersOf, gridBounds, near } from "../geo/longitudes.js";
import { gettext } from "../i18n.js";
import { BandsLayer } from "../map/bands.js";
import { createMap, fitTo } from "../map/create.js";
import { addGround } from "../map/ground.js";
import { RegionLayer } from "../map/region.js";
import { StationsLayer } from "../map/stations.js";
import { currentLayer, layerSwitch, offerLayers } from "../results/layers.js";
import { showLegend } from "../results/legend.js";
import { probe } from "../results/probe.js";
import { linkValue, restoreView, trackView, updateLink } from "../state/link.js";
import { button, byId, el, fill } from "../ui/dom.js";
import { report } from "../ui/notices.js";
import { segments } from "../ui/segments.js";

/** One of the maps between which the reader can switch. One with a station, and no label, is reached by a click on that. @typedef {{value: string, label?: string, path: string, station?: Station, onShow?: () => void}} View */

const STATION_PX = 12;

/** A label after the mark that the map uses for it. @param {string} mark @param {string} label */
export const keyed = (mark, label) => el("span", {}, el("span", { class: `key ${mark}` }), label);

/** The layout that a study started from, for the workspace. @param {{name: string, request: {stations: Station[], settings: Settings}, result: {grid: Grid} | null}} study */
export function layoutOf({ name, request: { stations, settings }, result }) {
  return { name, stations, settings: { ...settings, grid: result?.grid ?? settings.grid } };
}

export class Stage {
  map = createMap(byId("map"), gettext("Map of the study"));
  stations = new StationsLayer(this.map);
  caption = el("p", { class: "map-caption floating", role: "status", hidden: true });
  #linkedView;
  #positions;
  #settings;
  #targetKm;
  /** @type {(value: string) => unknown} */
  #switchTo = () => {};

  /** Shows what was asked, while the answer is on its way. @param {{stations: Station[], settings: Settings, threshold_km?: number | null}} request @param {Position[]} [further] to keep in view */
  constructor({ stations, settings, threshold_km }, further = []) {
    this.#targetKm = threshold_km;
    this.#settings = settings;
    offerLayers(settings);
    this.#positions = settings.region ? [...stations, ...cornersOf(settings.region)] : null;
    this.#linkedView = restoreView(this.map);
    const asked = [...(this.#positions ?? stations), ...further];
    if (!this.#linkedView) fitTo(this.map, boundsAround(asked), 0.3);
    new RegionLayer(this.map).show(settings);
    addGround(this.map, this.stations)(settings);
    this.stations.show(stations);
  }

  /** @param {Grid} grid @param {View[]} views @param {string} usual the one to open with @param {Station[]} [added] */
  async showMaps(grid, views, usual, added = []) {
    const { map } = this;
    if (!this.#linkedView && this.#positions) fitTo(map, boundsAround([...this.#positions, ...added]), 0.2);
    else if (!this.#linkedView) fitTo(map, gridBounds(grid), 0.02);
    trackView(map);
    const bands = new BandsLayer(map);
    const named = (/** @type {string | null} */ wanted) => views.find(({ value }) => value === wanted);
    const current = () => named(linkValue("map")) ?? named(usual) ?? views[0];
    const show = async () => {
      const [view, layer] = [current(), currentLayer()];
      choice.press(view.value);
      map.closePopup();
      this.caption.hidden = true;
      view.onShow?.();
      if (!view.label) bands.show(null);
      // A study may be for another threshold than its settings' first.
      const query = { layer, ...(layer === "shortfall" && this.#targetKm && { thresholds_km: this.#targetKm }) };
      const contours = await getContours(`${view.path}contours.geojson`, query).catch((error) => report(error, show));
      if (view !== current() || layer !== currentLayer()) return;
      bands.show(contours ?? null);
      showLegend(byId("legend"), contours ? [contours] : []);
      map.getContainer().dataset.map = view.value;
    };
    this.#switchTo = (value) => [updateLink({ map: value }), show()];
    const offered = views.flatMap(({ value, label }) => (label ? [{ value, label }] : []));
    const choice = segments(gettext("Map"), offered, this.#switchTo);
    choice.element.hidden = offered.length < 2;
    fill(byId("map-tools"), choice.element, layerSwitch(show), el("div", { class: "tool-line" }, this.caption));
    map.on("click", ({ latlng }) => {
      const apart = (/** @type {View} */ { station }) =>
        station ? map.project(latlng).distanceTo(map.project([station.lat, near(station.lon, latlng.lng)])) : Infinity;
      const nearest = views.reduce((best, view) => (apart(view) < apart(best) ? view : best));
      if (apart(nearest) < STATION_PX) this.#switchTo(nearest.value);
      else probe(map, latlng, { path: current().path, settings: { ...this.#settings, grid } });
    });
    await show();
  }

  /**
   * For tables in which a row's heading has a station's index as its value: its name then picks it out on the map.
   * @param {Station[]} stations
   * @param {(index: number, tableKey: string) => string} [viewOf] the map to show with it
   * @returns {import("../ui/parts.js").TableOptions}
   */
  pointers(stations, viewOf) {
    /** @param {number} index @param {string} tableKey */
    const point = (index, tableKey) => {
      const { lat, lon } = stations[index];
      if (viewOf) this.#switchTo(viewOf(index, tableKey));
      this.stations.mark("selected", [String(index)]);
      this.map.panInside([lat, near(lon, this.map.getCenter().lng)], { padding: [90, 110], animate: false });
      this.map.getContainer().scrollIntoView({ block: "nearest" });
    };
    return { rowHeading: ({ text, value }, _, key) => (value == null ? text : button(text, () => point(value, key))) };
  }
}
