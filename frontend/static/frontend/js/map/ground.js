import { ReliefLayer } from "./relief.js";

/** @type {WeakMap<L.Map, string | null>} */
const terrains = new WeakMap();

/** The id of the terrain that a map shows. @param {L.Map} map */
export const terrainOn = (map) => terrains.get(map);

/**
 * The terrain's relief, and the ground's height beside each station.
 * @param {L.Map} map
 * @param {import("./stations.js").StationsLayer} stations
 * @returns {(settings: Settings) => void} shows the terrain of those settings
 */
export function addGround(map, stations) {
  const relief = new ReliefLayer(map);
  return ({ terrain = null }) => {
    if (terrain === (terrainOn(map) ?? null)) return;
    terrains.set(map, terrain);
    relief.show(terrain);
    stations.standOn(terrain);
  };
}
