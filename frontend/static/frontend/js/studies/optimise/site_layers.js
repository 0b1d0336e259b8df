// Where stations may go, on a map and in its key.
import { cornersOf } from "../../geo/longitudes.js";
import { AreaLayer } from "../../map/area.js";
import { terrainOn } from "../../map/ground.js";
import { nameSitesOnHover } from "../../map/heights.js";
import { addDots } from "../../map/import_preview.js";

/** @typedef {Pick<StudyForm, "candidates" | "allowed" | "excluded">} Sites */

export const AREA_COLOURS = { allowed: "#0a6b4a", excluded: "#444c5c" };

/** @param {Sites} sites @returns {Position[]} */
export const extentOf = ({ candidates, allowed }) => [...(candidates ?? []), ...(allowed ? cornersOf(allowed) : [])];

/** @param {L.Map} map @returns {(sites: Sites | null) => void} shows them */
export function addSiteLayers(map) {
  const allowed = new AreaLayer(map, { color: AREA_COLOURS.allowed, dashArray: "7 5", className: "allowed" });
  const filled = { fill: true, fillOpacity: 0.3, fillRule: /** @type {const} */ ("evenodd"), weight: 1.5 };
  const excluded = new AreaLayer(map, { color: AREA_COLOURS.excluded, ...filled, className: "excluded" });
  const showDots = addDots(map, "#7a3fc0");
  /** @type {Station[] | null | undefined} */
  let dotted;
  nameSitesOnHover(map, () => ({ id: terrainOn(map), sites: dotted ?? [] }));
  return (sites) => {
    allowed.show(sites?.allowed);
    excluded.show(sites?.excluded);
    if (sites?.candidates === dotted) return;
    dotted = sites?.candidates;
    showDots(dotted ?? []);
  };
}
