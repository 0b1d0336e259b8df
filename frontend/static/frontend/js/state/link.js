// The view and the layer live in the address's fragment, so they survive a reload and travel in a shared link.
import { debounced } from "./timing.js";

/** A much smaller map than the sender's zooms out, to show the same ground. */
const SAME_ZOOM_DOWN_TO = 0.7;

/** @param {string} name */
export const linkValue = (name) => new URLSearchParams(location.hash.slice(1)).get(name);

/** @param {Record<string, string | null>} values null removes one */
export function updateLink(values) {
  const parameters = new URLSearchParams(location.hash.slice(1));
  for (const [name, value] of Object.entries(values)) {
    if (value === null) parameters.delete(name);
    else parameters.set(name, value);
  }
  history.replaceState(null, "", `#${String(parameters).replaceAll("%2C", ",")}`);
}

/** @param {L.Map} map */
const shortSide = (map) => Math.min(map.getSize().x, map.getSize().y);

/** @param {L.Map} map @returns {boolean} whether the link held a view */
export function restoreView(map) {
  const [lat, lon, zoom, sidePx] = (linkValue("view") ?? "").split(",").map(Number.parseFloat);
  if (!(Math.abs(lat) <= 90 && Math.abs(lon) <= 3600 && zoom >= 0 && zoom <= 20)) return false;
  map.invalidateSize({ animate: false });
  const ratio = shortSide(map) / sidePx;
  map.setView([lat, lon], ratio > 0 && ratio < SAME_ZOOM_DOWN_TO ? zoom + Math.log2(ratio) : zoom, { animate: false });
  return true;
}

/** @param {L.Map} map */
export function recordView(map) {
  const { lat, lng } = map.getCenter();
  updateLink({ view: [lat.toFixed(5), lng.toFixed(5), Number(map.getZoom().toFixed(2)), shortSide(map)].join(",") });
}

/** Record the view once the map rests: browsers limit how often the address may change. @param {L.Map} map */
export function trackView(map) {
  map.on(
    "moveend",
    debounced(150, () => map.getContainer().clientWidth && recordView(map)),
  );
}
