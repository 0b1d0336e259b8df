// The map of an optimise or outage study.
import { getContours } from "../api/evaluations.js";
import { boundsAround, cornersOf, gridBounds, near } from "../geo/longitudes.js";
import { gettext } from "../i18n.js";
import { AreaLayer } from "../map/area.js";
import { BandsLayer } from "../map/bands.js";
import { createMap, fitTo } from "../map/create.js";
import { probe } from "../map/probe.js";
import { StationsLayer } from "../map/stations.js";
import { currentLayer, layerSwitch, showLegend } from "../results/legend.js";
import { linkValue, restoreView, trackView, updateLink } from "../state/link.js";
import { button, byId, fill } from "../ui/dom.js";
import { report } from "../ui/notices.js";
import { segments } from "../ui/segments.js";
import { addSiteLayers, extentOf } from "./site_layers.js";

/** One of the maps between which the reader can switch. @typedef {{value: string, label: string, path: string, onShow?: () => void}} View */

export class Stage {
  map = createMap(byId("map"), gettext("Map of the study"));
  stations = new StationsLayer(this.map);
  #linkedView;
  #positions;

  /** Shows what was asked, while the answer is on its way. @param {OptimiseStudy | OutageStudy} study */
  constructor(study) {
    const { stations, settings } = study.request;
    const sites = study.kind === "optimise" ? study.request : null;
    this.#positions = settings.region ? [...stations, ...cornersOf(settings.region)] : null;
    this.#linkedView = restoreView(this.map);
    const asked = [...(this.#positions ?? stations), ...(sites ? extentOf(sites) : [])];
    if (!this.#linkedView) fitTo(this.map, boundsAround(asked), 0.3);
    new AreaLayer(this.map).show(settings.region);
    addSiteLayers(this.map)(sites);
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
    async function show() {
      const [view, layer] = [current(), currentLayer()];
      choice.press(view.value);
      map.closePopup();
      view.onShow?.();
      const contours = await getContours(`${view.path}contours.geojson`, { layer }).catch(report);
      if (view !== current() || layer !== currentLayer()) return;
      bands.show(contours ?? null);
      showLegend(byId("legend"), contours ? [contours] : []);
      map.getContainer().dataset.map = view.value;
    }
    const choice = segments(gettext("Map"), views, (value) => [updateLink({ map: value }), show()]);
    choice.element.hidden = views.length < 2;
    fill(byId("map-tools"), choice.element, layerSwitch(show));
    map.on("click", ({ latlng }) => probe(map, latlng, { path: current().path, grid }));
    await show();
  }

  /** A station's name in a table, which picks it out on the map. @param {string} text @param {Station} station @param {number} index */
  pointer(text, { lat, lon }, index) {
    return button(text, () => {
      this.stations.mark("selected", [String(index)]);
      this.map.panInside([lat, near(lon, this.map.getCenter().lng)], { padding: [90, 110], animate: false });
      this.map.getContainer().scrollIntoView({ block: "nearest" });
    });
  }
}
