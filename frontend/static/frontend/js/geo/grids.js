import { gridBounds, near } from "./longitudes.js";

/** @param {Grid} grid */
const centresOf = (grid) => gridBounds({ ...grid, step_deg: 0 });

/** The grid on multiples of a step that holds a box. @param {L.LatLngBounds} box @param {number} step_deg @returns {Grid} */
export function gridOver(box, step_deg) {
  /** @param {number} deg @param {1 | -1} way */
  const outward = (deg, way) => Number((way * Math.ceil((way * deg) / step_deg - 1e-6) * step_deg).toFixed(8));
  /** @param {number} lon */
  const wrap = (lon) => (Math.abs(lon) > 180 ? Number(near(lon, 0).toFixed(8)) : lon);
  const [west, east] = [outward(box.getWest(), -1), outward(box.getEast(), 1)];
  const allRound = east - west >= 360 - step_deg;
  return {
    south: Math.max(-90, outward(box.getSouth(), -1)),
    north: Math.min(90, outward(box.getNorth(), 1)),
    west: allRound ? -180 : wrap(west),
    east: allRound ? 180 - step_deg : wrap(east),
    step_deg,
  };
}

/** A round step that cuts a box into about this many cells a side. @param {L.LatLngBounds} box */
export function stepFor(box, cells = 140) {
  return Number((Math.max(box.getNorth() - box.getSouth(), box.getEast() - box.getWest()) / cells).toPrecision(1));
}

/** The grid that holds several, at the coarsest of their steps. @param {Grid[]} grids */
export function gridAround(grids) {
  const [box, ...others] = grids.map(centresOf);
  for (const other of others) {
    const shift = near(other.getCenter().lng, box.getCenter().lng) - other.getCenter().lng;
    box.extend([other.getSouth(), other.getWest() + shift]).extend([other.getNorth(), other.getEast() + shift]);
  }
  return gridOver(box, Math.max(...grids.map(({ step_deg }) => step_deg)));
}

/**
 * A preview's grid is coarse. This is the same ground at the plan's own step, unless that would be a far larger job.
 * @param {Grid} coarse
 * @param {Grid | null | undefined} own the plan's grid, if it is not automatic
 */
export function refined(coarse, own) {
  const box = centresOf(coarse);
  if (!own) return gridOver(box, stepFor(box));
  const cellsNow = (own.north - own.south) / own.step_deg;
  return gridOver(box, Math.max(own.step_deg, stepFor(box, Math.max(400, 2 * cellsNow))));
}
