// How the bands are shown: clipped to the region, and see-through. The choice travels in the link.
import { placeArea } from "../geo/longitudes.js";
import { linkValue, updateLink } from "../state/link.js";

const SEE_THROUGH = "0.55";
const changes = new EventTarget();

/** @param {"clip" | "fade"} look */
export const hasLook = (look) => linkValue(look) === "1";

/** @param {"clip" | "fade"} look @param {boolean} on */
export function setLook(look, on) {
  updateLink({ [look]: on ? "1" : null });
  changes.dispatchEvent(new Event("change"));
}

/**
 * @param {L.Map} map
 * @param {string[]} panes those to clip; the first is also the one that fades
 * @param {() => Area | null | undefined} currentRegion
 * @returns {() => void} to call when the region has changed
 */
export function followLooks(map, panes, currentRegion) {
  function apply() {
    const region = hasLook("clip") && currentRegion();
    const rings = region ? placeArea(region, map.getCenter().lng).flat() : [];
    const corners = (/** @type {L.LatLng[]} */ ring) =>
      ring.map((at) => map.latLngToLayerPoint(at)).map(({ x, y }) => `${x} ${y}`);
    const path = rings.map((ring) => `M${corners(ring).join("L")}Z`).join("");
    for (const [index, name] of panes.entries()) {
      const { style } = /** @type {HTMLElement} */ (map.getPane(name));
      style.clipPath = path && `path(evenodd, "${path}")`;
      if (index === 0) style.opacity = hasLook("fade") ? SEE_THROUGH : "";
    }
    map.fire("looks");
  }
  changes.addEventListener("change", apply);
  map.on("viewreset zoomend worldshift", apply);
  return apply;
}
