import { boundsAround, cornersOf, near, polygonsOf, toPosition } from "../geo/longitudes.js";
import { gettext } from "../i18n.js";
import { AreaLayer } from "./area.js";
import { addCanvas } from "./canvas_layer.js";
import { createMap, fitTo } from "./create.js";
import { StationsLayer } from "./stations.js";

const MOST_MARKERS = 100;

/** Plain dots, for more places than markers can bear. @param {L.Map} map @returns {(positions: Position[]) => void} shows them */
export function addDots(map, color = "#1f5fd6") {
  /** @type {Position[]} */
  let shown = [];
  const repaint = addCanvas(map, "labels", (context) => {
    const centre = map.getCenter().lng;
    const half = shown.length > 3000 ? 1 : 2;
    context.fillStyle = color;
    for (const { lat, lon } of shown) {
      const { x, y } = map.latLngToContainerPoint([lat, near(lon, centre)]);
      context.fillRect(x - half, y - half, 2 * half, 2 * half);
    }
  });
  return (positions) => {
    shown = positions;
    repaint();
  };
}

/** A map of what a file holds. @param {HTMLElement} container */
export function previewMap(container) {
  const map = createMap(container, gettext("Map of what was read"));
  const borders = new AreaLayer(map, { color: "#6a2c5a", weight: 1, className: "districts" });
  const [markers, outline, showDots] = [new StationsLayer(map), new AreaLayer(map), addDots(map)];
  const style = { color: "#6a2c5a", weight: 2, interactive: false };
  const places = L.geoJSON(null, { style, pointToLayer: (_, at) => L.circleMarker(at, { ...style, radius: 4 }) }).addTo(
    map,
  );
  /** @type {Position[]} */
  let positions = [];
  function refit() {
    map.invalidateSize();
    if (positions.length) fitTo(map, boundsAround(positions), 0.2);
  }
  return {
    /** @param {(Station & {enabled?: boolean})[]} stations @param {Area | null} region @param {Imported["districts"]} [districts] @param {Imported["key_places"]} [keyPlaces] */
    show(stations, region, districts, keyPlaces) {
      places.clearLayers();
      for (const { geometry } of keyPlaces ?? []) places.addData(geometry);
      const box = keyPlaces?.length ? [places.getBounds().getSouthWest(), places.getBounds().getNorthEast()] : [];
      positions = [...stations, ...(region ? cornersOf(region) : []), ...box.map(toPosition)];
      refit();
      markers.show(stations.length <= MOST_MARKERS ? stations : []);
      showDots(stations.length <= MOST_MARKERS ? [] : stations);
      const parts = districts?.flatMap(({ geometry }) => polygonsOf(geometry));
      borders.show(parts && { type: "MultiPolygon", coordinates: parts });
      outline.show(region);
    },
    refit,
    remove: () => map.remove(),
  };
}
