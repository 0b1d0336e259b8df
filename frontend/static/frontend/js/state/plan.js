// A plan is a layout being edited, with its settings. Plans are never changed in place: undo keeps the old ones.
import { thinned } from "../geo/areas.js";
import { digestOf, remembered } from "./digests.js";
import { defaultOf, defaultSettings, isAloft, STATION_FIELDS, sameSensorModel } from "./settings_table.js";
import { EMPTY_STUDY } from "./study.js";

const NO_QUESTIONS = { network: "", region: false };

/** crypto.randomUUID is missing on plain-http addresses. */
export const newId = () => crypto.getRandomValues(new Uint32Array(2)).join("-");

/** @param {string} name @param {Settings} settings @param {Station[]} [stations] @returns {Plan} */
export const newPlan = (name, settings, stations = []) =>
  withStations(
    {
      id: newId(),
      name,
      stations: [],
      settings,
      study: EMPTY_STUDY,
      ownGrid: false,
      place: "",
      questions: NO_QUESTIONS,
      kindChosen: stations.length > 0,
    },
    stations,
  );

/** Whether the plan has the paper's ideal sensors only because nobody has said otherwise. @param {Plan} plan @param {Presets} presets */
export const isKindOpen = (plan, presets) =>
  !plan.kindChosen && sameSensorModel(plan.settings, defaultSettings(presets));

/** Whether no figure should be given until the kind is chosen: for a region, or for stations that the paper's method cannot take. @param {Plan} plan @param {Presets} presets */
export function needsKind(plan, presets) {
  const beyondPaper = STATION_FIELDS.filter(
    ({ path }) => presets.parameters[path].methods?.includes("linear") === false,
  );
  const hasSuch = () => plan.stations.some((station) => beyondPaper.some(({ path }) => station[path] != null));
  return isKindOpen(plan, presets) && (Boolean(plan.settings.region) || hasSuch());
}

/** Add stations, naming those that have no name. @param {Plan} plan @param {Partial<Schemas["Candidate"] & {active: boolean | null}>[]} added @returns {Plan} */
export function withStations(plan, added) {
  const names = new Set([...plan.stations, ...added].map(({ name }) => name));
  let number = plan.stations.length;
  function freeName() {
    while (names.has(`S${++number}`));
    return `S${number}`;
  }
  const rows = added.map((station) => ({
    ...sensorValues(station),
    ...(station.site_cost != null && { site_cost: station.site_cost }),
    id: newId(),
    name: station.name || freeName(),
    enabled: station.active !== false,
    lat: station.lat ?? "",
    lon: station.lon ?? "",
  }));
  return { ...plan, stations: [...plan.stations, ...rows] };
}

/** A grid that came with the old stations does not suit new ones. @param {Plan} plan @param {Station[]} stations @param {Grid | null} [grid] */
export function withLayout(plan, stations, grid = null) {
  const questions = { ...NO_QUESTIONS, region: stations.length > 0 && Boolean(plan.settings.region) };
  const emptied = { ...withSettings(plan, { fitted_by: null, ...(!plan.ownGrid && { grid }) }), stations: [] };
  return withStations({ ...emptied, questions, kindChosen: plan.kindChosen && stations.length > 0 }, stations);
}

/** @param {Plan} plan @param {string} id @param {Partial<DraftStation>} changes @returns {Plan} */
export function withStationChanged(plan, id, changes) {
  const stations = plan.stations.map((station) => (station.id === id ? { ...station, ...changes } : station));
  const changesSensor = STATION_FIELDS.some(({ path }) => path in changes);
  return {
    ...(changesSensor ? withSettings(plan, { fitted_by: null }) : plan),
    stations: /** @type {DraftStation[]} */ (stations),
  };
}

/** @param {Plan} plan @param {(station: DraftStation) => boolean} isOn @returns {Plan} */
export function withSwitched(plan, isOn) {
  const stations = plan.stations.map((row) => (isOn(row) === row.enabled ? row : { ...row, enabled: !row.enabled }));
  return { ...plan, stations };
}

/** @param {Plan} plan @param {string} id @returns {Plan} */
export function withoutStation(plan, id) {
  const stations = plan.stations.filter((station) => station.id !== id);
  return stations.length > 0 ? { ...plan, stations } : withLayout(plan, []);
}

/** @param {Plan} plan @param {Settings} changes @returns {Plan} */
export const withSettings = (plan, changes) => ({
  ...plan,
  settings: { ...plan.settings, ...changes },
  ownGrid: plan.ownGrid && changes.grid !== null,
});

/**
 * With a list of districts, even an empty one, the automatic grid follows from the region alone, so that every
 * result for it is measured on the same cells. A place lends its name to the plan, and so to the documents.
 * @param {Plan} plan
 * @param {Area | null} region
 * @param {Settings["districts"]} [districts]
 * @param {string} [place]
 * @returns {Plan}
 */
export function withRegion(plan, region, districts = null, place = "") {
  const before = `${plan.place} · `;
  const ownName = plan.name.startsWith(before) ? plan.name.slice(before.length) : plan.name;
  const name = place && !ownName.includes(place) ? [...`${place} · ${ownName}`].slice(0, 180).join("") : ownName;
  const settings = {
    region,
    districts: region && (districts ?? []),
    region_name: null,
    ...(!plan.ownGrid && { grid: null }),
  };
  return { ...withSettings(withAnswered(plan, "region"), settings), name, place };
}

/** @param {Plan} plan @param {keyof Plan["questions"]} question @returns {Plan} */
export const withAnswered = (plan, question) => ({
  ...plan,
  questions: { ...plan.questions, [question]: NO_QUESTIONS[question] },
});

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
  return Object.fromEntries([...paths, ...(station.fixed ? ["fixed"] : [])].map((path) => [path, station[path]]));
}

/** A row as a request names it. @param {Record<string, any>} row @returns {Station} */
export const stationOf = (row) => ({ name: row.name, lat: row.lat, lon: row.lon, ...sensorValues(row) });

const sentStations = remembered((/** @type {DraftStation[]} */ rows) =>
  rows.filter(({ enabled }) => enabled).map(stationOf),
);

/** The body of an evaluation, less its name. @param {Plan} plan @returns {Settings} */
export function requestOf(plan) {
  const given = Object.entries({
    ...plan.settings,
    region_name: plan.settings.region ? plan.place || plan.settings.region_name : null,
  }).filter(([, value]) => value != null);
  return { stations: sentStations(plan.stations), ...Object.fromEntries(given) };
}

const roughOutline = remembered(thinned);

/** A preview is sent at each step of a drag, so it has a rough outline and no districts. @param {Plan} plan */
export function previewOf(plan) {
  const { region, districts } = plan.settings;
  return requestOf(region ? withSettings(plan, { region: roughOutline(region), districts: districts && [] }) : plan);
}

/** How many more stations are needed before a preview is worth asking for. @param {Plan} plan */
export function stationsMissing(plan) {
  const stations = enabledStations(plan);
  const { bearing_error_deg, min_stations } = plan.settings;
  const bearings = bearing_error_deg != null || stations.some((station) => station.bearing_error_deg != null);
  const usual = isAloft(plan.settings) ? 6 : bearings ? 2 : 4;
  return Math.max(0, Math.min(usual, Number(min_stations) || usual) - stations.length);
}

/** Those of draft format 1. Any other counts only once it is set, so that older drafts keep their results. */
const FIRST_SETTINGS =
  /^(method|timing_error_us|min_pair_difference_us|bearing_error_deg|range_km|min_stations|detection|trials|seed|thresholds_km|grid|region)$/;

const settingsDigest = remembered((/** @type {Settings} */ settings) => {
  const { region, districts } = settings;
  const brief = districts
    ? { ...settings, region: region && digestOf(region), districts: digestOf(districts) }
    : settings;
  return digestOf(
    Object.fromEntries(
      Object.entries(brief).filter(([name, value]) => value !== defaultOf(name) || FIRST_SETTINGS.test(name)),
    ),
  );
});

/** The same for as long as a plan would give the same result. @param {Plan} plan */
export const fingerprintOf = (plan) =>
  `${plan.id}:${digestOf(sentStations(plan.stations)).name}:${settingsDigest(plan.settings).name}:`;
