import { near } from "../geo/longitudes.js";
import { gettext } from "../i18n.js";
import { button } from "../ui/dom.js";
import { isDrawing, showDrawingBar } from "./drawing_bar.js";

export const cornerIcon = () => L.divIcon({ className: "leaflet-div-icon leaflet-editing-icon", iconSize: [13, 13] });

/**
 * Longitudes run on past 180° rather than jump, so that every edge goes the way it was drawn.
 * @param {L.LatLng[]} corners
 * @param {number} [shift] whole turns, in degrees, from the copy of the world that they were drawn on
 */
export function toRing(corners, shift = near(corners[0].lng, 0) - corners[0].lng) {
  return [...corners, corners[0]].map(({ lat, lng }) => [lng + shift, lat].map((deg) => Number(deg.toFixed(4))));
}

/**
 * Let the user draw one polygon, by mouse, touch or keyboard. The page must load Leaflet.draw.
 * @param {L.Map} map
 * @param {string} prompt what is being drawn
 * @returns {Promise<GeoJSON.Polygon | null>} null if cancelled
 */
export function drawPolygon(map, prompt, color = "#b3125f") {
  if (isDrawing(map)) return Promise.resolve(null);
  L.drawLocal.draw.handlers.polygon.tooltip = {
    start: gettext("Click the first corner"),
    cont: gettext("Click the next corner"),
    end: gettext("Click the first corner again to finish"),
  };
  const tool = new L.Draw.Polygon(/** @type {any} */ (map), {
    allowIntersection: false,
    drawError: { message: gettext("Edges must not cross") },
    shapeOptions: { color, weight: 2.5, opacity: 1, fillOpacity: 0.08 },
    icon: cornerIcon(),
  });
  const finish = button(gettext("Finish"), () => tool.completeShape(), { class: "primary", disabled: true });
  const closeBar = showDrawingBar(map, prompt, [
    button(gettext("Remove last corner"), () => tool.deleteLastVertex()),
    button(gettext("Cancel"), () => tool.disable()),
    finish,
  ]);

  return new Promise((resolve) => {
    /** @type {GeoJSON.Polygon | null} */
    let polygon = null;
    /** @type {Record<string, (event: any) => void>} */
    const listeners = {
      click: (event) => event.originalEvent instanceof KeyboardEvent && tool.addVertex(event.latlng),
      "draw:drawvertex": (event) => {
        finish.disabled = event.layers.getLayers().length < 3;
      },
      "draw:created": (event) => {
        polygon = { type: "Polygon", coordinates: [toRing(event.layer.getLatLngs()[0])] };
      },
      "draw:drawstop": () => {
        map.off(listeners);
        closeBar().then(() => resolve(polygon));
      },
    };
    map.on(listeners);
    tool.enable();
  });
}
