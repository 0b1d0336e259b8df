// What each station heard, worked out from the reply of locate/.

const BANDS = 8;
/** A band with fewer chances to hear than this would show only luck. */
const LEAST_CHANCES = 3;

/**
 * @typedef {object} Hearing
 * @property {Station} station
 * @property {{km: number, us: number}[]} heard each stroke's distance, and its residual with the measured offset put back
 * @property {number} unmatched
 * @property {number | null} offsetUs measured, or without a calibration the mean residual
 * @property {number | null} scatterUs
 * @property {number | null} offsetErrorUs
 * @property {boolean} suspect
 */

/** @param {Position} from @param {Position} to */
const kmBetween = (from, to) => L.latLng(from.lat, from.lon).distanceTo([to.lat, to.lon]) / 1000;

/** @param {number[]} values */
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** @param {Station[]} stations @param {Located} located @returns {Hearing[]} */
export function hearingOf(stations, { events, unmatched, calibration }) {
  /** @type {Hearing[]} */
  const rows = stations.map((station, index) => {
    const clock = calibration?.stations[index].pulses ? calibration.stations[index] : null;
    return {
      station,
      heard: [],
      unmatched: 0,
      offsetUs: clock?.time_offset_us ?? null,
      scatterUs: clock?.timing_error_us ?? null,
      offsetErrorUs: clock?.offset_error_us ?? null,
      suspect: clock?.suspect ?? false,
    };
  });
  const byName = new Map(rows.map((row) => [row.station.name.trim(), row]));
  for (const event of events) {
    for (const { station, time_us } of event.residuals) {
      const row = byName.get(station.trim());
      row?.heard.push({ km: kmBetween(row.station, event), us: time_us + (row.offsetUs ?? 0) });
    }
  }
  for (const { station } of unmatched) {
    const row = byName.get(station.trim());
    if (row) row.unmatched++;
  }
  for (const row of calibration ? [] : rows.filter(({ heard }) => heard.length > 0)) {
    const offsetUs = mean(row.heard.map(({ us }) => us));
    Object.assign(row, { offsetUs, scatterUs: Math.sqrt(mean(row.heard.map(({ us }) => (us - offsetUs) ** 2))) });
  }
  return rows;
}

/**
 * In bands of distance out to `farthestKm`: of the located strokes, the share that these stations joined.
 * @param {Hearing[]} rows @param {Stroke[]} events @param {number} farthestKm
 */
export function sharesByDistance(rows, events, farthestKm) {
  const widthKm = (farthestKm * 1.001) / BANDS;
  const bands = Array.from({ length: BANDS }, (_, band) => ({ km: (band + 0.5) * widthKm, heard: 0, chances: 0 }));
  /** @param {number} km @param {"heard" | "chances"} tally */
  const count = (km, tally) => km < widthKm * BANDS && bands[Math.floor(km / widthKm)][tally]++;
  for (const { station, heard } of rows) {
    for (const event of events) count(kmBetween(station, event), "chances");
    for (const { km } of heard) count(km, "heard");
  }
  return bands.filter(({ chances }) => chances >= Math.min(LEAST_CHANCES, events.length));
}
