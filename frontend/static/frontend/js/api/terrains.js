import { apiUrl, request } from "./http.js";

const MOST_HEIGHTS_KEPT = 100_000;

/** @param {string} id @returns {`terrains/${string}/`} */
const terrainPath = (id) => `terrains/${encodeURIComponent(id)}/`;

/** @param {string} id */
export const getTerrain = (id) => request("GET", terrainPath(id));

/** @param {string} id @param {Record<string, number>} box its sides in degrees, and its size in pixels */
export const reliefUrl = (id, box) => apiUrl(`${terrainPath(id)}relief.png`, box);

/** @type {Map<string, number | null>} */
const heights = new Map();

/** @param {string} id @param {Position} position */
const keyOf = (id, { lat, lon }) => `${id} ${lat} ${lon}`;

/** Metres; null off the terrain, and undefined until `loadHeights` has it. @param {string} id @param {Position} position */
export const heightAt = (id, position) => heights.get(keyOf(id, position));

/** @param {string} id @param {Position[]} positions @returns {Promise<boolean>} whether any was new */
export async function loadHeights(id, positions) {
  if (heights.size > MOST_HEIGHTS_KEPT) heights.clear();
  const points = positions.filter((one) => !heights.has(keyOf(id, one))).map(({ lat, lon }) => ({ lat, lon }));
  if (points.length === 0) return false;
  const { heights_m } = await request("POST", `${terrainPath(id)}heights/`, { body: { points } });
  for (const [index, point] of points.entries()) heights.set(keyOf(id, point), heights_m[index]);
  return true;
}
