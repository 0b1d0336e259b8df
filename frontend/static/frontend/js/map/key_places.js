import { near } from "../geo/longitudes.js";
import { el } from "../ui/dom.js";

export const KEY_PLACE_COLOUR = "#00613f";
const MOST_NAMED = 30;

/** A plan's key places, with their names. */
export class KeyPlacesLayer {
  /** @type {KeyPlace[] | null} */
  #places = null;
  #shapes = L.layerGroup();
  #map;

  /** @param {L.Map} map */
  constructor(map) {
    this.#map = map;
    map.addLayer(this.#shapes).on("worldshift", () => this.#draw());
  }

  /** @param {KeyPlace[] | null} places */
  show(places) {
    if (places === this.#places) return;
    this.#places = places;
    this.#draw();
  }

  #draw() {
    this.#shapes.clearLayers();
    const [places, middle] = [this.#places ?? [], this.#map.getCenter().lng];
    const style = { interactive: false, color: KEY_PLACE_COLOUR, weight: 3, fillOpacity: 0.1, className: "key-place" };
    const dot = { ...style, radius: 5, color: "#fff", weight: 1.5, fillColor: KEY_PLACE_COLOUR, fillOpacity: 1 };
    for (const { name, geometry } of places) {
      const shape = L.geoJSON(geometry, {
        style: geometry.type.endsWith("Point") ? dot : style,
        pointToLayer: (_, latlng) => L.circleMarker(latlng, dot),
        coordsToLatLng: ([lon, lat]) => L.latLng(lat, near(lon, middle)),
      }).addTo(this.#shapes);
      if (places.length > MOST_NAMED) continue;
      const icon = L.divIcon({
        className: "key-place-name",
        html: el("span", { class: "station-name" }, name),
        iconSize: [0, 0],
      });
      L.marker(shape.getBounds().getCenter(), { icon, pane: "labels", interactive: false, keyboard: false }).addTo(
        this.#shapes,
      );
    }
  }
}
