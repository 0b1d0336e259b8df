import { placeArea } from "../geo/longitudes.js";

/** The outline of one polygon or multipolygon, such as the region. */
export class AreaLayer {
  /** @type {Area | null} */
  #area = null;
  #shapes = L.layerGroup();
  #map;
  #style;

  /** @param {L.Map} map @param {L.PolylineOptions} [style] */
  constructor(map, style = {}) {
    this.#map = map;
    this.#style = { interactive: false, fill: false, color: "#b3125f", weight: 2.5, className: "region", ...style };
    map.addLayer(this.#shapes).on("worldshift", () => this.#draw());
  }

  /** @param {Area | null | undefined} area */
  show(area) {
    if ((area ?? null) === this.#area) return;
    this.#area = area ?? null;
    this.#draw();
  }

  #draw() {
    this.#shapes.clearLayers();
    if (!this.#area) return;
    const polygons = placeArea(this.#area, this.#map.getCenter().lng);
    this.#shapes.addLayer(
      L.polygon(polygons, { interactive: false, fill: false, color: "#fff", weight: 5, opacity: 0.7 }),
    );
    this.#shapes.addLayer(L.polygon(polygons, this.#style));
  }
}
