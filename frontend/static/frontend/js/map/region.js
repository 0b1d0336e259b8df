// What a plan is to serve, on a map: the region, its districts, its key places and the strokes of its catalogue. Every map and table
// of a page points at the same district.

import { placeArea } from "../geo/longitudes.js";
import { el } from "../ui/dom.js";
import { AreaLayer } from "./area.js";
import { DensityLayer } from "./density.js";
import { KeyPlacesLayer } from "./key_places.js";

export const districtEvents = new EventTarget();

/** @param {number | null} index @param {{reveal?: boolean}} [options] `reveal` also brings it into view */
export function pointAt(index, { reveal = false } = {}) {
  districtEvents.dispatchEvent(new CustomEvent("point", { detail: { index, reveal } }));
}

const PLAIN = { color: "#5a2140", weight: 0.9, opacity: 0.6, fillOpacity: 0 };
const POINTED = { color: "#111c2e", weight: 3, opacity: 1, fillOpacity: 0.08 };

export class RegionLayer {
  /** @type {District[] | null} */
  #districts = null;
  /** @type {L.Polygon[]} */
  #shapes = [];
  #borders = L.layerGroup();
  #name = L.tooltip({ direction: "center", permanent: true, className: "district-name" });
  #map;
  #outline;
  #density;
  #keyPlaces;

  /** @param {L.Map} map */
  constructor(map) {
    this.#map = map;
    this.#outline = new AreaLayer(map);
    this.#density = new DensityLayer(map);
    this.#keyPlaces = new KeyPlacesLayer(map);
    map.addLayer(this.#borders).on("worldshift", () => this.#draw());
    districtEvents.addEventListener("point", (/** @type {any} */ { detail }) =>
      this.#point(detail.index, detail.reveal),
    );
  }

  /** @param {Settings} settings */
  show({ region, districts = null, catalogue, key_places = null }) {
    if (districts !== this.#districts) {
      this.#districts = districts;
      this.#draw();
    }
    this.#outline.show(region);
    this.#density.show(catalogue);
    this.#keyPlaces.show(key_places);
  }

  #draw() {
    this.#name.remove();
    this.#borders.clearLayers();
    this.#shapes = (this.#districts ?? []).map(({ geometry }, index) =>
      L.polygon(placeArea(geometry, this.#map.getCenter().lng), { ...PLAIN, className: "district" })
        .on("mouseover", () => pointAt(index))
        .on("mouseout", () => pointAt(null))
        .addTo(this.#borders)
        .bringToBack(),
    );
  }

  /** @param {number | null} index @param {boolean} reveal */
  #point(index, reveal) {
    for (const [place, shape] of this.#shapes.entries()) shape.setStyle(place === index ? POINTED : PLAIN);
    this.#name.remove();
    const container = this.#map.getContainer();
    if (index === null || !this.#districts?.[index] || !container.clientWidth) return;
    const bounds = this.#shapes[index].getBounds();
    if (reveal) {
      if (!this.#map.getBounds().contains(bounds))
        this.#map.fitBounds(bounds.pad(0.5), { animate: false, maxZoom: this.#map.getZoom() });
      container.scrollIntoView({ block: "nearest" });
    }
    this.#name
      .setLatLng(bounds.getCenter())
      .setContent(el("span", {}, this.#districts[index].name))
      .addTo(this.#map);
  }
}
