// The shape of a draft, as the browser keeps it and as a project file holds it. Whatever is found, the page must open.
import { FIELDS, METHODS, SECTIONS, STATION_FIELDS } from "./settings_table.js";
import { EMPTY_STUDY } from "./study.js";

/** Raise this when the shape changes, and convert the older shapes in `readDraft`. Format 1 had no study in a plan. */
export const FORMAT = 2;

/** @param {unknown} value */
const isCell = (value) => value == null || typeof value === "string" || Number.isFinite(value);

/** @param {unknown} value @returns {boolean} */
function isRing(value) {
  return (
    Array.isArray(value) &&
    value.length > 2 &&
    value.every((c) => Number.isFinite(c?.[0]) && Math.abs(c[1]) <= 90 && Number.isFinite(c[1]))
  );
}

/** @param {any} area */
function isArea(area) {
  const polygons = area?.type === "Polygon" ? [area.coordinates] : area?.type === "MultiPolygon" && area.coordinates;
  /** @param {unknown} list @param {(item: unknown) => boolean} test */
  const all = (list, test) => Array.isArray(list) && list.length > 0 && list.every(test);
  return all(polygons, (rings) => all(rings, isRing));
}

/** @param {any} place */
function isKeyPlace({ name, geometry }) {
  const depth = { Point: 0, MultiPoint: 1, LineString: 1, MultiLineString: 2 }[String(geometry.type)];
  if (depth === undefined) return typeof name === "string" && isArea(geometry);
  const corners = [geometry.coordinates].flat(depth);
  return (
    typeof name === "string" &&
    corners.length > 0 &&
    corners.every((c) => Number.isFinite(c[0]) && Math.abs(c[1]) <= 90)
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
  const sound =
    [
      ...cells,
      settings.terrain,
      settings.catalogue,
      settings.error_measure,
      settings.region_name,
      settings.fitted_by,
    ].every(isCell) &&
    METHODS.some(({ value }) => value === settings.method) &&
    ["grid", ...SECTIONS].every((name) => !settings[name] || typeof settings[name] === "object") &&
    (settings.key_places ?? []).every(isKeyPlace) &&
    (!settings.region || isArea(settings.region)) &&
    (settings.districts ?? []).every((/** @type {any} */ one) => typeof one.name === "string" && isArea(one.geometry));
  if (!sound) throw new Error("Unreadable settings");
  return settings;
}

/** @param {unknown} value */
const isText = (value) => typeof value === "string";

/** @param {string} name @param {any} value @param {unknown} empty */
function suitsStudy(name, value, empty) {
  if (name === "use_switched_off") return typeof value === "boolean";
  if (name === "budget") return Array.isArray(value) && value.length > 0 && value.every(isText);
  if (name === "models") return Array.isArray(value) && value.every((one) => one && Object.values(one).every(isText));
  if (Array.isArray(empty)) return Array.isArray(value) && value.every((site) => isText(site?.name));
  if (empty !== null) return typeof value === typeof empty;
  if (name !== "candidates") return isArea(value);
  return Array.isArray(value) && value.every((site) => Math.abs(site?.lat) <= 90 && Number.isFinite(site.lon));
}

/** What cannot be used of a stored form is left empty. @param {any} stored @returns {StudyForm} */
export function readStudy(stored) {
  const sound = Object.entries(EMPTY_STUDY).filter(([name, empty]) => suitsStudy(name, stored?.[name], empty));
  return { ...EMPTY_STUDY, ...Object.fromEntries(sound.map(([name]) => [name, stored[name]])) };
}

/** @param {any} stored @param {Settings} defaults @returns {Plan} */
function readPlan({ id, name, stations, settings, study, place, questions, ownGrid, kindChosen }, defaults) {
  if (typeof id !== "string" || typeof name !== "string" || !stations.every(isStation))
    throw new Error("Unreadable plan");
  return {
    id,
    name,
    stations,
    settings: readSettings(settings, defaults),
    study: readStudy(study),
    ownGrid: Boolean(settings.grid && (ownGrid ?? true)),
    place: typeof place === "string" ? place : "",
    questions: { network: String(questions?.network ?? ""), region: questions?.region === true },
    // Earlier releases did not keep this, and their plans open as they were.
    kindChosen: kindChosen !== false,
  };
}

/** @param {any} stored parsed JSON @param {Settings} defaults @returns {Draft | null} null if it cannot be read */
export function readDraft(stored, defaults) {
  try {
    const { format, plans, activeId } = stored;
    if (![1, FORMAT].includes(format) || plans.length === 0) return null;
    return { plans: plans.map((/** @type {any} */ plan) => readPlan(plan, defaults)), activeId: String(activeId) };
  } catch {
    return null;
  }
}

/** @param {any} stored @returns {ProjectLink | null} */
export const readProjectLink = (stored) =>
  typeof stored?.id === "string" && Number.isInteger(stored.revision) && stored.digests ? stored : null;

/** @param {string | null} text @returns {any} null if it is not JSON */
export function parseJson(text) {
  try {
    return JSON.parse(text ?? "null");
  } catch {
    return null;
  }
}

/** @param {string} text @param {Settings} defaults */
export const parseDraft = (text, defaults) => readDraft(parseJson(text), defaults);
