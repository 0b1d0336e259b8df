// GCJ-02 is WGS-84 moved by a few hundred metres, by a published series on the Krasovsky ellipsoid.
const SEMI_MAJOR_M = 6378245;
const ECCENTRICITY_SQUARED = 0.006693421622965943;
const RADIAN = Math.PI / 180;

/** @param {number} t @param {[amplitude: number, frequency: number][]} terms */
const waves = (t, terms) => (2 / 3) * terms.reduce((sum, [size, rate]) => sum + size * Math.sin(rate * Math.PI * t), 0);

/** @param {number} lat @param {number} lon @returns {[number, number]} degrees north and east */
function offset(lat, lon) {
  if (lon < 72.004 || lon > 137.8347 || lat < 0.8293 || lat > 55.8271) return [0, 0];
  const [x, y] = [lon - 105, lat - 35];
  // biome-ignore format: one series a line
  const [ripple, northWaves, eastWaves] = [
    waves(x, [[20, 6], [20, 2]]),
    waves(y, [[20, 1], [40, 1 / 3], [160, 1 / 12], [320, 1 / 30]]),
    waves(x, [[20, 1], [40, 1 / 3], [150, 1 / 12], [300, 1 / 30]]),
  ];
  const root = Math.sqrt(Math.abs(x));
  const northM = -100 + 2 * x + 3 * y + 0.2 * y * y + 0.1 * x * y + 0.2 * root + ripple + northWaves;
  const eastM = 300 + x + 2 * y + 0.1 * x * x + 0.1 * x * y + 0.1 * root + ripple + eastWaves;
  const w = Math.sqrt(1 - ECCENTRICITY_SQUARED * Math.sin(lat * RADIAN) ** 2);
  const meridianRadiusM = (SEMI_MAJOR_M * (1 - ECCENTRICITY_SQUARED)) / w ** 3;
  const parallelRadiusM = (SEMI_MAJOR_M / w) * Math.cos(lat * RADIAN);
  return [northM / meridianRadiusM / RADIAN, eastM / parallelRadiusM / RADIAN];
}

/**
 * Web Mercator as GCJ-02 tiles draw it. The shift lives in the projection, so every overlay and every click
 * stays in WGS-84 and no other module knows of it.
 * @returns {L.CRS}
 */
export function gcj02Crs() {
  const mercator = L.Projection.SphericalMercator;
  /** @type {L.Projection} */
  const projection = {
    bounds: mercator.bounds,
    project({ lat, lng }) {
      const [north, east] = offset(lat, lng);
      return mercator.project({ lat: lat + north, lng: lng + east });
    },
    unproject(point) {
      const shifted = mercator.unproject(point);
      let { lat, lng } = shifted;
      // The offset varies slowly, so three rounds reach a centimetre.
      for (let round = 0; round < 3; round++) {
        const [north, east] = offset(lat, lng);
        [lat, lng] = [shifted.lat - north, shifted.lng - east];
      }
      return L.latLng(lat, lng);
    },
  };
  return Object.assign({}, L.CRS.EPSG3857, { projection });
}
