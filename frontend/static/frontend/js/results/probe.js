import { getPoint } from "../api/evaluations.js";
import { gridHolds, near, toPosition } from "../geo/longitudes.js";
import { gettext } from "../i18n.js";
import { el } from "../ui/dom.js";
import { failureView } from "../ui/notices.js";
import { shiftMarker } from "./paths.js";
import { pointCard } from "./point_card.js";

/** A stored map's route, and its settings. @typedef {{path: string, settings: Settings & {grid: Grid}}} Source */

const KM_PER_DEGREE = 111.2;

/** @param {L.LatLng} centre @param {NonNullable<PointValues["ellipse"]>} ellipse @param {PointValues["shift"]} shift of its middle */
function ellipseRing(centre, { semi_major_km, semi_minor_km, azimuth_deg }, shift) {
  const azimuth = (azimuth_deg * Math.PI) / 180;
  return Array.from({ length: 48 }, (_, i) => {
    const along = semi_major_km * Math.cos((i * Math.PI) / 24);
    const across = semi_minor_km * Math.sin((i * Math.PI) / 24);
    const northKm = along * Math.cos(azimuth) - across * Math.sin(azimuth) + (shift?.north_km ?? 0);
    const eastKm = along * Math.sin(azimuth) + across * Math.cos(azimuth) + (shift?.east_km ?? 0);
    const kmPerDegreeEast = KM_PER_DEGREE * Math.cos((centre.lat * Math.PI) / 180);
    return L.latLng(centre.lat + northKm / KM_PER_DEGREE, centre.lng + eastKm / kmPerDegreeEast);
  });
}

/** @param {L.Map} map @param {L.LatLng} latlng @param {HTMLElement} content @param {L.PopupOptions} [options] */
export function openPopup(map, latlng, content, options = {}) {
  // The tools above the map take two rows on a phone.
  const tools = map.getContainer().parentElement?.querySelector(".map-tools");
  const top = 30 + (tools?.clientHeight || 38);
  const padding = { autoPanPaddingTopLeft: L.point(10, top), autoPanPaddingBottomRight: L.point(10, 80) };
  return L.popup({ maxWidth: 420, ...padding, ...options })
    .setLatLng(latlng)
    .setContent(content)
    .openOn(map);
}

/** @param {Source} source @param {Position} position @param {() => unknown} retry @returns {Promise<PointValues | HTMLElement>} or why not */
export async function readPoint({ path, settings }, position, retry) {
  if (!gridHolds(settings.grid, position)) return el("p", {}, gettext("This point is outside the computed grid."));
  return getPoint(path, position).catch((error) => failureView(error, retry));
}

/** Mark a cell and draw its ellipse to scale and the direction of its shift. @param {L.Map} map @param {PointValues} values */
export function markCell(map, values) {
  const centre = L.latLng(values.lat, near(values.lon, map.getCenter().lng));
  const style = { interactive: false, color: "#c2410c", weight: 2 };
  const marks = L.layerGroup([
    L.circleMarker(centre, { ...style, radius: 4, color: "#111c2e", fillColor: "#fff", fillOpacity: 1 }),
  ]);
  if (values.ellipse)
    marks.addLayer(L.polygon(ellipseRing(centre, values.ellipse, values.shift), { ...style, className: "ellipse" }));
  shiftMarker(centre, values)?.addTo(marks);
  return marks.addTo(map);
}

/**
 * Open a popup with the values, ellipse and scatter of the cell at a point.
 * @param {L.Map} map
 * @param {L.LatLng} latlng
 * @param {Source} source
 * @param {HTMLElement} [footer]
 */
export async function probe(map, latlng, source, footer) {
  const popup = openPopup(map, latlng, el("p", { class: "muted" }, gettext("Loading…")));
  const values = await readPoint(source, toPosition(latlng), () => setTimeout(probe, 0, map, latlng, source, footer));
  if (!popup.isOpen()) return;
  const card = values instanceof HTMLElement ? values : pointCard(values, source.settings);
  popup.setContent(el("div", { class: "stack tight", role: "status" }, card, footer));
  if (values instanceof HTMLElement) return;
  const marks = markCell(map, values);
  popup.once("remove", () => marks.remove());
}
