import { near, placeArea, polygonsOf } from "../geo/longitudes.js";
import { gettext } from "../i18n.js";
import { button } from "../ui/dom.js";
import { isDrawing, showDrawingBar } from "./drawing_bar.js";
import { cornerIcon, toRing } from "./polygon_drawing.js";

/** Each corner has two handles. A surveyed border has thousands, and is a job for a GIS. */
const MOST_CORNERS = 300;

/** @param {Area} area */
export const canEdit = (area) => polygonsOf(area).flat(2).length <= MOST_CORNERS;

/**
 * Let the user move, add and remove the corners of an area. The page must load Leaflet.draw.
 * @param {L.Map} map
 * @param {Area} area
 * @returns {Promise<Area | null>} null if cancelled
 */
export function editPolygons(map, area) {
  if (isDrawing(map)) return Promise.resolve(null);
  /** @param {L.LatLng[]} ring */
  function editable(ring) {
    const options = { color: "#b3125f", weight: 2.5, dashArray: "6 6", fillOpacity: 0.08, interactive: false };
    const shape = L.polygon(ring, /** @type {L.PolylineOptions} */ ({ ...options, poly: { icon: cornerIcon() } }));
    // Leaflet.draw reads a style for the time of editing from here.
    Object.assign(shape.options, { editing: {} });
    /** @type {any} */ (shape.addTo(map)).editing.enable();
    return shape;
  }
  const polygons = placeArea(area, map.getCenter().lng).map((rings) => rings.map(editable));

  /** @param {L.Polygon[]} shapes */
  function ringsOf(shapes) {
    const rings = shapes.map((shape) => /** @type {L.LatLng[]} */ (shape.getLatLngs()[0]));
    return rings.map((ring) => toRing(ring, near(rings[0][0].lng, 0) - rings[0][0].lng));
  }

  return new Promise((resolve) => {
    /** @param {Area | null} edited */
    function end(edited) {
      for (const shape of polygons.flat()) shape.remove();
      closeBar().then(() => resolve(edited));
    }
    function finish() {
      const coordinates = polygons.map(ringsOf);
      end(
        coordinates.length > 1
          ? { type: "MultiPolygon", coordinates }
          : { type: "Polygon", coordinates: coordinates[0] },
      );
    }
    const closeBar = showDrawingBar(
      map,
      gettext("Drag a corner, or click it to remove it. Drag a pale handle to add one."),
      [button(gettext("Cancel"), () => end(null)), button(gettext("Finish"), finish, { class: "primary" })],
      () => end(null),
    );
  });
}
