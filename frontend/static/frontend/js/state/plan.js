// A plan is a layout being edited, with its settings. Plans are never changed in place: undo keeps the old ones.
import { STATION_FIELDS } from "./settings_table.js";

/** crypto.randomUUID is missing on plain-http addresses. */
export const newId = () => crypto.getRandomValues(new Uint32Array(2)).join("-");

/** @param {string} name @param {Settings} settings @param {Station[]} [stations] @returns {Plan} */
export const newPlan = (name, settings, stations = []) =>
  withStations({ id: newId(), name, stations: [], settings }, stations);

/** Add stations, naming those that have no name. @param {Plan} plan @param {Partial<Station>[]} added @returns {Plan} */
export function withStations(plan, added) {
  const names = new Set([...plan.stations, ...added].map(({ name }) => name));
  let number = plan.stations.length;
  function freeName() {
    while (names.has(`S${++number}`));
    return `S${number}`;
  }
  const rows = added.map((station) => ({
    ...sensorValues(station),
    id: newId(),
    name: station.name || freeName(),
    enabled: true,
    lat: station.lat ?? "",
    lon: station.lon ?? "",
  }));
  return { ...plan, stations: [...plan.stations, ...rows] };
}

/** A grid chosen for the old stations does not suit new ones. @param {Plan} plan @param {Station[]} stations @param {Grid | null} [grid] */
export function withLayout(plan, stations, grid = null) {
  return withStations({ ...plan, stations: [], settings: { ...plan.settings, grid } }, stations);
}

/** @param {Plan} plan @param {string} id @param {Partial<DraftStation>} changes @returns {Plan} */
export function withStationChanged(plan, id, changes) {
  const stations = plan.stations.map((station) => (station.id === id ? { ...station, ...changes } : station));
  return { ...plan, stations: /** @type {DraftStation[]} */ (stations) };
}

/** @param {Plan} plan @param {string} id @returns {Plan} */
export function withoutStation(plan, id) {
  const stations = plan.stations.filter((station) => station.id !== id);
  return stations.length > 0 ? { ...plan, stations } : withLayout(plan, []);
}

/** @param {Plan} plan @param {Settings} changes @returns {Plan} */
export const withSettings = (plan, changes) => ({ ...plan, settings: { ...plan.settings, ...changes } });

/** @param {DraftStation} station @returns {station is DraftStation & Position} whether a map can show it */
export function isPlaced(station) {
  const { lat, lon } = station;
  return typeof lat === "number" && typeof lon === "number" && Math.abs(lat) <= 90 && Math.abs(lon) <= 180;
}

/** @param {Plan} plan */
export const enabledStations = (plan) => plan.stations.filter(({ enabled }) => enabled);

/** @param {Record<string, any>} station */
function sensorValues(station) {
  const paths = STATION_FIELDS.map(({ path }) => path).filter((path) => station[path] != null);
  return Object.fromEntries(paths.map((path) => [path, station[path]]));
}

/** The body of an evaluation or a preview, less its name. @param {Plan} plan */
export function requestOf(plan) {
  const stations = enabledStations(plan).map((row) => ({
    name: row.name,
    lat: row.lat,
    lon: row.lon,
    ...sensorValues(row),
  }));
  return { stations, ...plan.settings };
}

/** How many more stations are needed before a preview is worth asking for. @param {Plan} plan */
export function stationsMissing(plan) {
  const stations = enabledStations(plan);
  const { bearing_error_deg, min_stations } = plan.settings;
  const bearings = bearing_error_deg != null || stations.some((station) => station.bearing_error_deg != null);
  return Math.max(0, Math.min(bearings ? 2 : 4, Number(min_stations) || 4) - stations.length);
}

/** A region can run to megabytes, and must not be read again at each step of a drag. @type {WeakMap<object, string>} */
const digests = new WeakMap();

/** @param {object} owner never changed in place @param {() => unknown} content */
function digestOf(owner, content) {
  let digest = digests.get(owner);
  if (!digest) {
    const text = JSON.stringify(content());
    let [first, second] = [0x811c9dc5, text.length];
    for (let i = 0; i < text.length; i++) {
      first = Math.imul(first ^ text.charCodeAt(i), 0x01000193);
      second = Math.imul((second << 13) | (second >>> 19), 0x5bd1e995) + text.charCodeAt(i);
    }
    digest = `${first >>> 0}.${second >>> 0}`;
    digests.set(owner, digest);
  }
  return digest;
}

/** The same for as long as a plan would give the same result. @param {Plan} plan */
export function fingerprintOf(plan) {
  const stations = digestOf(plan.stations, () => requestOf(plan).stations);
  return `${plan.id}:${stations}:${digestOf(plan.settings, () => plan.settings)}:`;
}
