import { boundsAround, cornersOf, near, placeArea, polygonsOf, toPosition } from "./longitudes.js";

/** How far a thinned outline may stray, as a share of the whole area's size and of its own ring's. */
const STRAY = { ofArea: 1 / 1500, ofRing: 1 / 200 };
const MOST_UNTHINNED_CORNERS = 500;

/** @param {Position[]} corners */
function sizeDeg(corners) {
  const box = boundsAround(corners);
  return Math.max(box.getNorth() - box.getSouth(), box.getEast() - box.getWest());
}

/** The same area with far fewer corners, for a preview. @param {Area} area @returns {Area} */
export function thinned(area) {
  const corners = cornersOf(area);
  if (corners.length <= MOST_UNTHINNED_CORNERS) return area;
  const mostDeg = sizeDeg(corners) * STRAY.ofArea;
  /** @param {GeoJSON.Position[]} ring */
  function thin(ring) {
    const toleranceDeg = Math.min(mostDeg, sizeDeg(ring.map(([lon, lat]) => ({ lat, lon }))) * STRAY.ofRing);
    const kept = L.LineUtil.simplify(
      ring.map(([lon, lat]) => L.point(lon, lat)),
      toleranceDeg,
    );
    return kept.length > 3 ? kept.map(({ x, y }) => [x, y]) : ring;
  }
  return { type: "MultiPolygon", coordinates: polygonsOf(area).map((rings) => rings.map(thin)) };
}

/** @param {Area} area @param {Position} position */
export function areaHolds(area, { lat, lon }) {
  let inside = false;
  for (const ring of polygonsOf(area).flat()) {
    const x = near(lon, ring[0][0]);
    for (const [index, [x1, y1]] of ring.entries()) {
      const [x2, y2] = ring[(index + 1) % ring.length];
      if (y1 > lat !== y2 > lat && x < x1 + ((lat - y1) * (x2 - x1)) / (y2 - y1)) inside = !inside;
    }
  }
  return inside;
}

/** The centre of gravity of an area's outer rings. @param {Area} area @returns {Position} */
export function centreOf(area) {
  const middle = boundsAround(cornersOf(area)).getCenter();
  let [weight, north, east] = [0, 0, 0];
  for (const [ring] of placeArea(area, middle.lng)) {
    const twiceTriangles = ring.map((a, index) => {
      const b = ring[(index + 1) % ring.length];
      return { size: a.lng * b.lat - b.lng * a.lat, lat: (a.lat + b.lat) / 3, lng: (a.lng + b.lng) / 3 };
    });
    const turn = Math.sign(twiceTriangles.reduce((sum, { size }) => sum + size, 0));
    for (const { size, lat, lng } of twiceTriangles)
      [weight, north, east] = [weight + turn * size, north + turn * size * lat, east + turn * size * lng];
  }
  return toPosition(weight > 0 ? L.latLng(north / weight, east / weight) : middle);
}

/** Whether either holds some of the other's edge. @param {Area} one @param {Area} other */
export function areasMeet(one, other) {
  const [a, b] = [thinned(one), thinned(other)];
  /** @param {Area} area @param {Area} of */
  const holdsEdge = (area, of) => alongEdges(of).some((position) => areaHolds(area, position));
  return holdsEdge(a, b) || holdsEdge(b, a);
}

/** Its corners, and where those are few, points between them. @param {Area} area @returns {Position[]} */
function alongEdges(area) {
  const steps = Math.ceil(MOST_UNTHINNED_CORNERS / cornersOf(area).length);
  return polygonsOf(area)
    .flat()
    .flatMap((ring) =>
      ring.flatMap(([lon, lat], index) => {
        const [x, y] = ring[(index + 1) % ring.length];
        const part = (/** @type {number} */ step) => ({
          lat: lat + ((y - lat) * step) / steps,
          lon: lon + ((near(x, lon) - lon) * step) / steps,
        });
        return Array.from({ length: steps }, (_, step) => part(step));
      }),
    );
}
