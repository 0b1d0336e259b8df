import { latitude, longitude } from "../format.js";
import { addCanvas } from "./canvas_layer.js";

const STEPS_DEG = [0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30, 60];
const LEAST_SPACING_PX = 72;

/** @param {number} from @param {number} to @param {number} step */
function multiples(from, to, step) {
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.max(0, Math.floor(to / step) - first + 1) }, (_, i) => (first + i) * step);
}

/** @param {L.Map} map */
export function addGraticule(map) {
  addCanvas(map, "reference", (context) => {
    const bounds = map.getBounds();
    const centre = map.getCenter();
    const size = map.getSize();
    const pxPerDeg = (256 * 2 ** map.getZoom()) / 360;
    const step = STEPS_DEG.find((deg) => deg * pxPerDeg >= LEAST_SPACING_PX) ?? 90;
    context.font = `10.5px ${getComputedStyle(document.body).fontFamily}`;

    /** @param {string} text @param {number} x @param {number} y */
    function label(text, x, y) {
      Object.assign(context, { strokeStyle: "rgb(255 255 255 / 75%)", lineWidth: 3, fillStyle: "#4b5666" });
      context.strokeText(text, x, y);
      context.fillText(text, x, y);
      context.fillStyle = "rgb(40 60 90 / 13%)";
    }
    for (const lon of multiples(bounds.getWest(), bounds.getEast(), step)) {
      const { x } = map.latLngToContainerPoint([centre.lat, lon]);
      label(longitude(lon), x + 4, 12);
      context.fillRect(x, 0, 1, size.y);
    }
    for (const lat of multiples(Math.max(bounds.getSouth(), -85), Math.min(bounds.getNorth(), 85), step)) {
      const { y } = map.latLngToContainerPoint([lat, centre.lng]);
      if (y > 30) label(latitude(lat), 4, y - 4);
      context.fillRect(0, y, size.x, 1);
    }
  });
}
