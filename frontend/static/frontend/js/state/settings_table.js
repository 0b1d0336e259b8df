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

/** An altitude of 0 is one too. @param {Settings} settings */
export const isAloft = (settings) => settings.source_altitude_km != null;

/** Those that are numbers, and not text still to be fixed. @param {Settings} settings @returns {number[]} */
export const thresholdsOf = (settings) => [settings.thresholds_km].flat().filter((km) => typeof km === "number");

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
export function isUsed({ group, methods }, settings) {
  if (SECTIONS.includes(group) && !settings[group]) return false;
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
  ...SECTIONS,
];

/** @param {Settings} settings @returns {Settings} */
const sensorModel = (settings) => Object.fromEntries(SENSOR_MODEL.map((name) => [name, settings[name] ?? null]));

/** @param {Settings} a @param {Settings} b */
export const sameSensorModel = (a, b) => JSON.stringify(sensorModel(a)) === JSON.stringify(sensorModel(b));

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

/**
 * Thresholds are the plan's own, except that a mapping array's errors are of another size than a ground network's.
 * @param {Settings} settings
 * @param {Settings} point
 * @param {Presets} presets
 * @returns {Settings}
 */
export function withStartingPoint(settings, point, presets) {
  const untouched = String(settings.thresholds_km) === String(defaultSettings(presets).thresholds_km);
  const { thresholds_km } = untouched || isAloft(point) !== isAloft(settings) ? point : settings;
  const max_vertical_error_km = isAloft(point) ? settings.max_vertical_error_km : null;
  return { ...settings, ...sensorModel(point), thresholds_km, max_vertical_error_km };
}
