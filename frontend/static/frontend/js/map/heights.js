// The ground's height beside stations and candidate sites.
import { newestOnly } from "../api/newest.js";
import { heightAt, loadHeights } from "../api/terrains.js";
import { fixed } from "../format.js";
import { toPosition } from "../geo/longitudes.js";
import { gettext } from "../i18n.js";
import { el } from "../ui/dom.js";

const POINTER_PX = 7;

/** "" without a terrain, and until the height is loaded. @param {string | null | undefined} id @param {Position} position */
export function heightText(id, position) {
  const metres = id ? heightAt(id, position) : undefined;
  if (metres === undefined) return "";
  return metres === null ? gettext("no height") : `${fixed(metres)} m`;
}

/**
 * A drag asks at every step, so only the newest request waits its turn. A failure leaves the heights out.
 * @param {() => void} onLoaded
 * @returns {(id: string | null | undefined, positions: Position[]) => void}
 */
export function heightLoader(onLoaded) {
  const inTurn = newestOnly();
  return (id, positions) => {
    if (!id || positions.every((position) => heightAt(id, position) !== undefined)) return;
    inTurn(() => loadHeights(id, positions).then(onLoaded, () => {}));
  };
}

/**
 * Candidates are bare dots, so the one under the pointer tells its name and height.
 * @param {L.Map} map
 * @param {() => {id?: string | null, sites: Station[]}} shown
 */
export function nameSitesOnHover(map, shown) {
  const tip = L.tooltip({ direction: "top", className: "site-height" });
  /** @type {Station | undefined} */
  let pointed;
  function describe() {
    if (pointed)
      tip.setContent(el("span", {}, [pointed.name, heightText(shown().id, pointed)].filter(Boolean).join(" · ")));
  }
  const load = heightLoader(describe);
  map.on("mousemove", ({ latlng, containerPoint }) => {
    const { id, sites } = shown();
    if (sites.length === 0) return;
    const { lat, lon } = toPosition(latlng);
    const corner = map.containerPointToLatLng(containerPoint.add([POINTER_PX, POINTER_PX]));
    const apart = (/** @type {Position} */ site) =>
      Math.hypot((site.lat - lat) / (corner.lat - latlng.lat), (site.lon - lon) / (corner.lng - latlng.lng));
    const nearest = sites.reduce((best, site) => (apart(site) < apart(best) ? site : best));
    pointed = apart(nearest) < 1 ? nearest : undefined;
    if (!pointed) return tip.remove();
    describe();
    load(id, [pointed]);
    tip.setLatLng([pointed.lat, latlng.lng + pointed.lon - lon]).addTo(map);
  });
  map.on("mouseout", () => tip.remove());
}
