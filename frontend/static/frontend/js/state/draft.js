// The draft in the browser's storage. Whatever is found there, the page must open.
import { FIELDS, METHODS, STATION_FIELDS } from "./settings_table.js";

export const DRAFT_KEY = "toaweb.draft";
/** Raise this when the shape changes, and convert the older shapes in `parseDraft`. */
const FORMAT = 1;

/** @param {unknown} value */
const isCell = (value) => value == null || typeof value === "string" || Number.isFinite(value);

/** @param {unknown} value @returns {boolean} */
function isRing(value) {
  return (
    Array.isArray(value) &&
    value.length > 2 &&
    value.every((c) => Number.isFinite(c[0]) && Math.abs(c[1]) <= 90 && Number.isFinite(c[1]))
  );
}

/** @param {any} region */
export function isArea({ type, coordinates }) {
  const polygons = type === "Polygon" ? [coordinates] : type === "MultiPolygon" ? coordinates : [];
  return (
    polygons.length > 0 && polygons.every((/** @type {unknown[]} */ rings) => rings.length > 0 && rings.every(isRing))
  );
}

/** @param {any} station */
function isStation(station) {
  const cells = ["lat", "lon", ...STATION_FIELDS.map(({ path }) => path)].map((column) => station[column]);
  return typeof station.id === "string" && typeof station.name === "string" && cells.every(isCell);
}

/** Settings that the draft lacks take their defaults, and unknown ones are dropped. @param {any} stored @param {Settings} defaults */
function readSettings(stored, defaults) {
  const settings = Object.fromEntries(
    Object.entries(defaults).map(([name, value]) => [name, name in stored ? stored[name] : value]),
  );
  const cells = FIELDS.flatMap(({ path }) => path.split(".").reduce((value, key) => value?.[key], settings));
  const sound = cells.every(isCell) && METHODS.some(({ value }) => value === settings.method);
  if (!sound || (settings.region && !isArea(settings.region))) throw new Error("Unreadable settings");
  return settings;
}

/** @param {string} text @param {Settings} defaults @returns {Draft | null} null if it cannot be read */
export function parseDraft(text, defaults) {
  try {
    const { format, plans, activeId } = JSON.parse(text);
    if (format !== FORMAT || plans.length === 0) return null;
    const read = plans.map((/** @type {any} */ { id, name, stations, settings }) => {
      if (typeof id !== "string" || typeof name !== "string" || !stations.every(isStation))
        throw new Error("Unreadable plan");
      return { id, name, stations, settings: readSettings(settings, defaults) };
    });
    return { plans: read, activeId: String(activeId) };
  } catch {
    return null;
  }
}

/** Storage may be switched off. @param {string} key */
export function readStored(key) {
  try {
    return localStorage.getItem(key);
  } catch {
    return null;
  }
}

/** @param {string} key @param {string} text @returns {boolean} false if storage is full or switched off */
export function writeStored(key, text) {
  try {
    localStorage.setItem(key, text);
    return true;
  } catch {
    return false;
  }
}

/** An unreadable draft is set aside rather than overwritten: a later release may have written it. @param {Settings} defaults */
export function loadDraft(defaults) {
  const text = readStored(DRAFT_KEY);
  const draft = text === null ? null : parseDraft(text, defaults);
  const unreadable = text !== null && !draft;
  if (unreadable) writeStored(`${DRAFT_KEY}.unreadable`, text);
  return { draft, unreadable };
}

/** @param {Draft} draft */
export const saveDraft = (draft) => writeStored(DRAFT_KEY, JSON.stringify({ format: FORMAT, ...draft }));
