// The one table behind the settings form and the list of assumptions. The server declares the numbers and layers.
import { gettext } from "../i18n.js";

/**
 * @typedef {object} Field
 * @property {string} path into the settings, as the API's errors name it
 * @property {string} group its part of the form
 * @property {string} label
 * @property {string} [help]
 * @property {string} [blank] what an empty field means, where it has no default
 * @property {string} [unit]
 * @property {boolean} [list] holds several numbers
 * @property {string[] | null} [methods] where only some use it
 */

/** @type {Pick<Presets, "parameters" | "layers" | "methods">} */
const declared = JSON.parse(document.getElementById("declarations")?.textContent ?? "{}");
const numbers = Object.entries(declared.parameters).map(([path, parameter]) => ({ path, ...parameter }));

export const LAYERS = declared.layers;
export const METHODS = declared.methods.map(({ id, name, help }) => ({ value: id, label: name, help }));

/** @type {Field[]} */
export const FIELDS = [
  { path: "grid.south", group: "grid", label: gettext("South"), unit: "°" },
  { path: "grid.north", group: "grid", label: gettext("North"), unit: "°" },
  { path: "grid.west", group: "grid", label: gettext("West"), unit: "°" },
  { path: "grid.east", group: "grid", label: gettext("East"), unit: "°" },
  ...numbers.filter(({ shared }) => shared).map((field) => ({ ...field, list: field.path === "thresholds_km" })),
];

/** The values that a station may have of its own. */
export const STATION_FIELDS = numbers.filter(({ own }) => own).map(({ path, label, help }) => ({ path, label, help }));

/** The parts of the settings that are on or off as a whole. Each decides what a station hears, so one excludes another. */
export const SECTIONS = ["detection", "vhf"];

export const MEASURES = [
  { value: "mean", label: gettext("Mean error") },
  { value: "median", label: gettext("Median error") },
];

/** @param {string} path */
export const defaultOf = (path) => (path === "error_measure" ? "mean" : (declared.parameters[path]?.default ?? null));

/** The layer that the thresholds are of. @param {Settings} settings @returns {"mean_error_km" | "median_error_km"} */
export const errorLayerOf = (settings) => (settings.error_measure === "median" ? "median_error_km" : "mean_error_km");

/** Whether the target has an efficiency. @param {Settings} settings */
export const countsEfficiency = (settings) =>
  FIELDS.some(({ path }) => path.endsWith("efficiency") && valueAt(settings, path));

/** An altitude of 0 is one too. @param {Settings} settings */
export const isAloft = (settings) => settings.source_altitude_km != null;

/** Those that are numbers, and not text still to be fixed. @param {Settings} settings @returns {number[]} */
export const thresholdsOf = (settings) => [settings.thresholds_km].flat().filter((km) => typeof km === "number");

/** A section that an earlier release stored lacks the later numbers, which have their defaults. @param {Settings} settings @param {string} path */
export function valueAt(settings, path) {
  const [head, tail] = path.split(".");
  if (tail && settings[head] && !(tail in settings[head])) return defaultOf(path);
  return (tail ? settings[head]?.[tail] : settings[head]) ?? null;
}

/** @param {Settings} settings @param {string} path @param {unknown} value @returns {Settings} */
export function withValue(settings, path, value) {
  const [head, tail] = path.split(".");
  return { ...settings, [head]: tail ? { ...settings[head], [tail]: value } : value };
}

/** @param {Field} field @param {Settings} settings */
export function isUsed({ path, group, methods }, settings) {
  if (SECTIONS.includes(group) && !settings[group]) return false;
  // The bound draws trials too, where stations miss strokes.
  if (path === "trials" || path === "seed") return true;
  if (path === "noise_ka" && !settings.detection) return false;
  if (group === (isAloft(settings) ? "ground" : "aloft")) return false;
  return methods?.includes(settings.method ?? "linear") ?? true;
}

/** The settings that a starting point decides; the rest are the plan's own. */
const SENSOR_MODEL = [
  "method",
  "timing_error_us",
  "min_pair_difference_us",
  "bearing_error_deg",
  "range_km",
  "min_stations",
  "source_altitude_km",
  "availability",
  "noise_ka",
  "max_ellipse_km",
  "error_measure",
  ...SECTIONS,
];

/** @param {Settings} settings @returns {Settings} */
const sensorModel = (settings) =>
  Object.fromEntries(SENSOR_MODEL.map((name) => [name, settings[name] ?? defaultOf(name)]));

/** What describes the sensors, and not the target. */
const SENSOR_PATHS = [
  ...SENSOR_MODEL.filter((name) => name !== "error_measure" && !SECTIONS.includes(name)),
  ...FIELDS.filter(({ path, group }) => SECTIONS.includes(group) && !path.endsWith("efficiency")).map(
    ({ path }) => path,
  ),
];

/** @param {Settings} a @param {Settings} b */
export const sameSensorModel = (a, b) =>
  SENSOR_PATHS.every((path) => valueAt(sensorModel(a), path) === valueAt(sensorModel(b), path));

/** The server's defaults, written out, since the paper's settings are the defaults. @param {Presets} presets @returns {Settings} */
export function defaultSettings(presets) {
  const ground = { grid: null, region: null, districts: null, terrain: null, catalogue: null };
  return { ...presets.starting_points.find(({ id }) => id === "paper")?.settings, ...ground };
}

/** @param {string} section @param {Presets} presets */
export function defaultSection(section, presets) {
  const fields = FIELDS.filter(({ group }) => group === section);
  return Object.fromEntries(fields.map(({ path }) => [path.split(".")[1], presets.parameters[path].default]));
}

/** Whether the thresholds came with a starting point, and not from the user. @param {Settings} settings @param {Presets} presets */
export const hasUsualThresholds = (settings, presets) =>
  presets.starting_points.some(
    (point) =>
      sameSensorModel(point.settings, settings) &&
      String(point.settings.thresholds_km) === String(settings.thresholds_km),
  ) || String(settings.thresholds_km) === String(defaultSettings(presets).thresholds_km);

/**
 * Thresholds are the plan's own, except that a mapping array's errors are of another size than a ground network's.
 * @param {Settings} settings
 * @param {Settings} point
 * @param {Presets} presets
 * @returns {Settings}
 */
export function withStartingPoint(settings, point, presets) {
  const { thresholds_km } =
    hasUsualThresholds(settings, presets) || isAloft(point) !== isAloft(settings) ? point : settings;
  const max_vertical_error_km = isAloft(point) ? settings.max_vertical_error_km : null;
  return { ...settings, ...sensorModel(point), thresholds_km, max_vertical_error_km, fitted_by: null };
}
