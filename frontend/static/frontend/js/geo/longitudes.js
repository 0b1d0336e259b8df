/** The same meridian, within half a turn of `reference`. @param {number} lon @param {number} reference */
export const near = (lon, reference) => lon + 360 * Math.round((reference - lon) / 360);

/** A map position as the API takes it, to about 10 m. @param {L.LatLng} latlng @returns {Position} */
export function toPosition(latlng) {
  return { lat: Number(latlng.lat.toFixed(4)), lon: Number(near(latlng.lng, 0).toFixed(4)) };
}

/** The narrowest box around positions; its east passes 180 where they lie on both sides. @param {Position[]} positions */
export function boundsAround(positions) {
  const lons = positions.map(({ lon }) => near(lon, 0)).sort((a, b) => a - b);
  let [west, east] = [lons[0], lons[lons.length - 1]];
  for (let i = 1; i < lons.length; i++) {
    if (lons[i - 1] + 360 - lons[i] < east - west) [west, east] = [lons[i], lons[i - 1] + 360];
  }
  const lats = positions.map(({ lat }) => lat).sort((a, b) => a - b);
  return L.latLngBounds([lats[0], west], [lats[lats.length - 1], east]);
}

/** The outer edges of a grid's cells. @param {Grid} grid */
export function gridBounds({ south, north, west, east, step_deg }) {
  const half = step_deg / 2;
  return L.latLngBounds([south - half, west - half], [north + half, (east < west ? east + 360 : east) + half]);
}

/** @param {Grid} grid @param {Position} position */
export function gridHolds(grid, { lat, lon }) {
  const bounds = gridBounds(grid);
  return bounds.contains([lat, near(lon, bounds.getCenter().lng)]);
}

/** @param {Area} area */
export const polygonsOf = (area) => (area.type === "Polygon" ? [area.coordinates] : area.coordinates);

/** @param {Area} area @returns {Position[]} */
export function cornersOf(area) {
  return polygonsOf(area).flatMap(([outer]) => outer.map(([lon, lat]) => ({ lat, lon })));
}

/**
 * Lines or rings that belong together, moved by whole turns to lie nearest `reference`. GeoJSON is cut at 180°;
 * this puts the pieces side by side again.
 * @param {GeoJSON.Position[][]} lines
 * @param {number} reference
 */
export function placeLines(lines, reference) {
  let [west, east] = [Infinity, -Infinity];
  for (const [lon] of lines[0] ?? []) [west, east] = [Math.min(west, lon), Math.max(east, lon)];
  const middle = (west + east) / 2;
  const shift = near(middle, reference) - middle;
  return lines.map((line) => line.map(([lon, lat]) => L.latLng(lat, lon + shift)));
}

/** @param {Area} area @param {number} reference */
export const placeArea = (area, reference) => polygonsOf(area).map((rings) => placeLines(rings, reference));
