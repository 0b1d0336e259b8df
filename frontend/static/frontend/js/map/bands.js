import { percent, threshold } from "../format.js";
import { areaHolds } from "../geo/areas.js";
import { gridBounds, near, placeArea, placeLines } from "../geo/longitudes.js";
import { el } from "../ui/dom.js";
import { followLooks, hasLook } from "./looks.js";
import { touchTest } from "./station_names.js";

/** The areas with no value to colour. Their patterns are defined in the page, by icons.html. */
export const HATCHED = /** @type {const} */ (["cannot_locate", "gained", "lost"]);

const LINE = { pane: "thresholds", interactive: false, smoothFactor: 0.3 };

/** Filled bands, hatched areas, labelled threshold lines and the edge of the grid. */
export class BandsLayer {
  /** @type {Contours | null} */
  #contours = null;
  /** @type {{text: string, lines: L.LatLng[][]}[]} */
  #thresholds = [];
  #shapes = L.layerGroup();
  #labels = L.layerGroup();
  /** @type {import("./station_names.js").Span[]} */
  #stations = [];
  #preview = false;
  #map;
  #applyLooks;

  /** @param {L.Map} map */
  constructor(map) {
    this.#map = map;
    // Over the base map's lines, and under the region's.
    map.createPane("thresholds").style.zIndex = "390";
    this.#applyLooks = followLooks(map, ["bands", "thresholds"], () => this.#contours?.settings.region);
    map.on("looks", () => this.#label());
    map.addLayer(this.#shapes).addLayer(this.#labels);
    map.on("worldshift", () => this.#draw());
    map.on("moveend", () => this.#label());
    map.on("stationlabels", (/** @type {any} */ event) => {
      this.#stations = event.spans;
    });
  }

  /** @param {Contours | null} contours @param {{preview?: boolean}} [options] */
  show(contours, { preview = false } = {}) {
    if (contours === this.#contours) return;
    this.#contours = contours;
    this.#preview = preview;
    this.#draw();
    const { dataset } = this.#map.getContainer();
    dataset.shows = contours ? (preview ? "preview" : "result") : "nothing";
    dataset.layer = contours?.layer ?? "";
  }

  #draw() {
    this.#shapes.clearLayers();
    this.#thresholds = [];
    if (this.#contours) this.#drawShapes(this.#contours);
    this.#applyLooks();
  }

  /** @param {Contours} contours */
  #drawShapes(contours) {
    const edge = gridBounds(contours.grid);
    const middle = near(edge.getCenter().lng, this.#map.getCenter().lng);
    const filled = { pane: "bands", interactive: false, fillOpacity: 1, smoothFactor: 0.3 };
    for (const { geometry, properties } of contours.features) {
      // A hairline of the band's own colour hides the seams between neighbours.
      const style = { ...filled, color: properties.fill, weight: 0.7, className: "band" };
      this.#shapes.addLayer(L.polygon(placeArea(geometry, middle), style));
    }
    for (const name of HATCHED) {
      const area = contours[name];
      const style = { ...filled, stroke: false, fillColor: `url(#hatch-${name})`, className: name };
      if (area) this.#shapes.addLayer(L.polygon(placeArea(area, middle), style));
    }
    const half = (edge.getEast() - edge.getWest()) / 2;
    const frame = L.latLngBounds([edge.getSouth(), middle - half], [edge.getNorth(), middle + half]);
    this.#shapes.addLayer(L.rectangle(frame, { ...LINE, fill: false, color: "#5b6676", weight: 1 }));

    for (const { value, geometry } of contours.threshold_lines ?? []) {
      const lines = geometry.coordinates.flatMap((line) => placeLines([line], middle));
      const style = { color: "#111c2e", weight: 1.7, dashArray: this.#preview ? "6 5" : undefined };
      this.#shapes.addLayer(L.polyline(lines, { ...LINE, color: "#fff", weight: 4, opacity: 0.7 }));
      this.#shapes.addLayer(L.polyline(lines, { ...LINE, ...style, className: "threshold-line" }));
      const text = contours.layer.endsWith("efficiency") ? percent(value) : threshold(value);
      this.#thresholds.push({ text, lines });
    }
  }

  /** Label each threshold where its line is in view, clear of the map's controls and of the other labels. */
  #label() {
    this.#labels.clearLayers();
    const size = this.#map.getSize();
    const inner = L.bounds([34, size.y > 560 ? 70 : 30], [size.x - 34, size.y - 45]);
    const wanted = L.point(size.x * 0.56, size.y * 0.12);
    const touches = touchTest(this.#map, this.#stations);
    const region = hasLook("clip") && this.#contours?.settings.region;
    const shown = (/** @type {L.LatLng} */ { lat, lng }) => !region || areaHolds(region, { lat, lon: lng });
    /** @type {L.Point[]} */
    const taken = [];
    for (const { text, lines } of this.#thresholds) {
      let best = null;
      for (const line of lines) {
        for (const latlng of line) {
          const point = this.#map.latLngToContainerPoint(latlng);
          if (!inner.contains(point) || taken.some((other) => other.distanceTo(point) < 44)) continue;
          // Places where the label would hide a tiny ring or a station come last.
          const hides = line.length < 20 || touches(point.x - 26, point.x + 26, point.y, 20);
          const cost = point.distanceTo(wanted) + (hides ? size.x : 0);
          if ((!best || cost < best.cost) && shown(latlng)) best = { latlng, point, cost };
        }
      }
      if (!best) continue;
      taken.push(best.point);
      const icon = L.divIcon({ className: "threshold-label", html: el("span", {}, text), iconSize: [0, 0] });
      this.#labels.addLayer(L.marker(best.latlng, { icon, pane: "labels", interactive: false, keyboard: false }));
    }
  }
}
