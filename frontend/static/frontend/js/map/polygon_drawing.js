import { near, toPosition } from "../geo/longitudes.js";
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
export async function drawPolygon(map, prompt, color = "#b3125f") {
  const corners = await drawCorners(map, prompt, color, true);
  return corners && { type: "Polygon", coordinates: [toRing(corners)] };
}

/** The same for a line. @param {L.Map} map @param {string} prompt @param {string} color @returns {Promise<GeoJSON.LineString | null>} */
export async function drawLine(map, prompt, color) {
  const corners = await drawCorners(map, prompt, color, false);
  return corners && { type: "LineString", coordinates: corners.map(toPosition).map(({ lat, lon }) => [lon, lat]) };
}

/** The same for a point. @param {L.Map} map @param {string} prompt @returns {Promise<GeoJSON.Point | null>} */
export function drawPoint(map, prompt) {
  if (isDrawing(map)) return Promise.resolve(null);
  return new Promise((resolve) => {
    /** @param {Position | null} at */
    function end(at) {
      map.off("click", pick);
      closeBar().then(() => resolve(at && { type: "Point", coordinates: [at.lon, at.lat] }));
    }
    const pick = (/** @type {L.LeafletMouseEvent} */ { latlng }) => end(toPosition(latlng));
    const cancel = () => end(null);
    const closeBar = showDrawingBar(map, prompt, [button(gettext("Cancel"), cancel)], cancel);
    map.on("click", pick).getContainer().focus({ preventScroll: true });
  });
}

/** @param {L.Map} map @param {string} prompt @param {string} color @param {boolean} isClosed @returns {Promise<L.LatLng[] | null>} */
function drawCorners(map, prompt, color, isClosed) {
  if (isDrawing(map)) return Promise.resolve(null);
  const { polygon, polyline } = L.drawLocal.draw.handlers;
  const tooltip = { start: gettext("Click the first corner"), cont: gettext("Click the next corner") };
  polygon.tooltip = { ...tooltip, end: gettext("Click the first corner again to finish") };
  polyline.tooltip = { ...tooltip, end: gettext("Click the last corner again to finish") };
  const tool = new L.Draw[isClosed ? "Polygon" : "Polyline"](/** @type {any} */ (map), {
    allowIntersection: !isClosed,
    showLength: false,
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
    /** @type {L.LatLng[] | null} */
    let corners = null;
    /** @type {Record<string, (event: any) => void>} */
    const listeners = {
      click: (event) => event.originalEvent instanceof KeyboardEvent && tool.addVertex(event.latlng),
      "draw:drawvertex": (event) => {
        finish.disabled = event.layers.getLayers().length < (isClosed ? 3 : 2);
      },
      "draw:created": (event) => {
        corners = event.layer.getLatLngs().flat();
      },
      "draw:drawstop": () => {
        map.off(listeners);
        closeBar().then(() => resolve(corners));
      },
    };
    map.on(listeners);
    tool.enable();
  });
}
