const METRES_PER_DEGREE = 111_700;
/** The server takes stations nearer than this for one place, and names only one such pair. */
const SAME_PLACE_M = 10;

/**
 * Each station that stands where an earlier one does, with that one.
 * @template {Position} S
 * @param {S[]} stations
 * @returns {Map<S, S>}
 */
export function duplicatesIn(stations) {
  const twins = new Map();
  const order = [...stations.keys()].sort((a, b) => stations[a].lat - stations[b].lat);
  for (const [rank, index] of order.entries()) {
    const one = stations[index];
    const squeeze = Math.cos((one.lat * Math.PI) / 180);
    for (let next = rank + 1; next < order.length; next++) {
      const other = stations[order[next]];
      const northM = (other.lat - one.lat) * METRES_PER_DEGREE;
      if (northM >= SAME_PLACE_M) break;
      if (Math.hypot(northM, (other.lon - one.lon) * squeeze * METRES_PER_DEGREE) >= SAME_PLACE_M) continue;
      if (index < order[next]) twins.set(other, one);
      else twins.set(one, other);
    }
  }
  return twins;
}
