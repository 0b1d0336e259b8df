import { placeArea } from "../geo/longitudes.js";

/** A ring as lines, less the edges where GeoJSON cut it at 180°. @param {L.LatLng[]} ring */
function withoutCuts(ring) {
  const lines = [[ring[0]]];
  for (const [index, corner] of [...ring.slice(1), ring[0]].entries()) {
    if (corner.lng === ring[index].lng && Math.abs(corner.lng % 360) === 180) lines.push([]);
    lines[lines.length - 1].push(corner);
  }
  return lines.filter((line) => line.length > 1);
}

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
    const edges = polygons.flat().flatMap(withoutCuts);
    if (this.#style.fill)
      this.#shapes.addLayer(L.polygon(polygons, { ...this.#style, stroke: false, className: undefined }));
    this.#shapes.addLayer(L.polyline(edges, { interactive: false, color: "#fff", weight: 5, opacity: 0.7 }));
    this.#shapes.addLayer(L.polyline(edges, { ...this.#style, fill: false }));
  }
}
