// The one table behind the settings form and the list of assumptions. Units, defaults and ranges come from presets/.
import { gettext } from "../i18n.js";

/**
 * @typedef {object} Field
 * @property {string} path into the settings, as the API's errors name it
 * @property {"main" | "detection" | "grid" | "rare"} group
 * @property {string} label
 * @property {string} [help]
 * @property {string} [blank] what an empty field means, where it has no default
 * @property {string} [unit] where presets/ does not give one
 * @property {boolean} [list] holds several numbers
 * @property {string[]} [methods] where only some use it
 */

export const METHODS = [
  {
    value: "linear",
    label: gettext("Linear (times only)"),
    help: gettext("The 2009 paper's solver. Needs four stations."),
  },
  {
    value: "weighted",
    label: gettext("Weighted (operational)"),
    help: gettext("Simulates an operational processor, with times and any bearings."),
  },
  {
    value: "bound",
    label: gettext("Best possible (Cramér-Rao bound)"),
    help: gettext("The least error that any processor could reach. Fastest on large grids."),
  },
];

/** @type {Field[]} */
export const FIELDS = [
  {
    path: "timing_error_us",
    group: "main",
    label: gettext("Timing error"),
    help: gettext("Standard deviation of a station's arrival times."),
  },
  {
    path: "bearing_error_deg",
    group: "main",
    label: gettext("Bearing error"),
    blank: gettext("none"),
    help: gettext("Leave empty if stations measure times only."),
    methods: ["weighted", "bound"],
  },
  {
    path: "range_km",
    group: "main",
    label: gettext("Range"),
    blank: gettext("no limit"),
    help: gettext("How far a station hears."),
  },
  {
    path: "thresholds_km",
    group: "main",
    label: gettext("Error thresholds"),
    list: true,
    help: gettext("The area under each is measured."),
  },
  { path: "detection.median_ka", group: "detection", label: gettext("Median peak current") },
  { path: "detection.sigma_ln", group: "detection", label: gettext("Spread of ln(current)") },
  { path: "detection.threshold_ka", group: "detection", label: gettext("Weakest current heard at 100 km") },
  { path: "detection.attenuation_km", group: "detection", label: gettext("Attenuation length") },
  { path: "detection.min_efficiency", group: "detection", label: gettext("Efficiency needed for coverage (0 to 1)") },
  { path: "grid.south", group: "grid", label: gettext("South"), unit: "°" },
  { path: "grid.north", group: "grid", label: gettext("North"), unit: "°" },
  { path: "grid.west", group: "grid", label: gettext("West"), unit: "°" },
  { path: "grid.east", group: "grid", label: gettext("East"), unit: "°" },
  { path: "grid.step_deg", group: "grid", label: gettext("Cell size") },
  {
    path: "min_stations",
    group: "rare",
    label: gettext("Stations needed for a fix"),
    blank: gettext("automatic"),
    help: gettext("Four, or two with bearings."),
  },
  {
    path: "min_pair_difference_us",
    group: "rare",
    label: gettext("Least time difference of a pair"),
    help: gettext("Pairs of stations with closer times are left out."),
    methods: ["linear"],
  },
  {
    path: "trials",
    group: "rare",
    label: gettext("Trials"),
    help: gettext("Strokes simulated in each cell."),
    methods: ["linear", "weighted"],
  },
  { path: "seed", group: "rare", label: gettext("Random seed"), methods: ["linear", "weighted"] },
];

/** The values that a station may have of its own. */
export const STATION_FIELDS = [
  { path: "timing_error_us", label: gettext("Timing error") },
  { path: "bearing_error_deg", label: gettext("Bearing error") },
  { path: "range_km", label: gettext("Range") },
  { path: "threshold_ka", label: gettext("Current threshold") },
];

/** @param {Settings} settings @param {string} path */
export function valueAt(settings, path) {
  const [head, tail] = path.split(".");
  return (tail ? settings[head]?.[tail] : settings[head]) ?? null;
}

/** @param {Settings} settings @param {string} path @param {unknown} value @returns {Settings} */
export function withValue(settings, path, value) {
  const [head, tail] = path.split(".");
  return { ...settings, [head]: tail ? { ...settings[head], [tail]: value } : value };
}

/** @param {Field} field @param {Settings} settings */
export const isUsed = (field, settings) => field.methods?.includes(settings.method ?? "linear") ?? true;

/** The settings that a starting point decides; the rest are the plan's own. */
const SENSOR_MODEL = [
  "method",
  "timing_error_us",
  "min_pair_difference_us",
  "bearing_error_deg",
  "range_km",
  "min_stations",
  "detection",
];

/** @param {Settings} settings @returns {Settings} */
export const sensorModel = (settings) => Object.fromEntries(SENSOR_MODEL.map((name) => [name, settings[name] ?? null]));

/** @param {Settings} a @param {Settings} b */
export const sameSensorModel = (a, b) => JSON.stringify(sensorModel(a)) === JSON.stringify(sensorModel(b));

/** The server's defaults, written out, since the paper's settings are the defaults. @param {Presets} presets @returns {Settings} */
export function defaultSettings(presets) {
  return { ...presets.starting_points.find(({ id }) => id === "paper")?.settings, grid: null, region: null };
}

/** @param {Presets} presets */
export function defaultDetection(presets) {
  const fields = FIELDS.filter(({ group }) => group === "detection");
  return Object.fromEntries(fields.map(({ path }) => [path.split(".")[1], presets.parameters[path].default]));
}
