// What the studies form holds, how it survives a reload, and the request that it makes with a plan.
import { gettext } from "../i18n.js";
import { isArea, readStored, writeStored } from "../state/draft.js";
import { parseList, parseNumber } from "../state/numbers.js";
import { requestOf } from "../state/plan.js";
import { KINDS } from "./kinds.js";

const KEY = "toaweb.study";

/** @type {StudyForm} */
const EMPTY = {
  kind: "optimise",
  add: "3",
  threshold_km: "",
  min_spacing_km: "",
  keep_stations: true,
  survive_outage: false,
  use_grid: false,
  candidates: null,
  allowed: null,
  excluded: null,
  shape: "square_centre",
  baselines_km: "20, 50, 100, 150, 200, 250, 300",
  rotation_deg: "",
  sides: "",
};

/** @param {string} name @param {any} value @param {unknown} empty */
function isSound(name, value, empty) {
  if (name === "kind") return Object.hasOwn(KINDS, value);
  if (empty !== null) return typeof value === typeof empty;
  if (!value) return false;
  if (name !== "candidates") return isArea(value);
  return value.every((/** @type {Station} */ { lat, lon }) => Math.abs(lat) <= 90 && Number.isFinite(lon));
}

/** Whatever is stored, the form opens. @returns {StudyForm} */
export function loadForm() {
  try {
    const stored = JSON.parse(readStored(KEY) ?? "{}");
    const sound = Object.entries(EMPTY).filter(([name, empty]) => isSound(name, stored[name], empty));
    return { ...EMPTY, ...Object.fromEntries(sound.map(([name]) => [name, stored[name]])) };
  } catch {
    return EMPTY;
  }
}

/** Where storage is too full for the sites, at least the rest is kept. @param {StudyForm} form */
export function saveForm(form) {
  if (writeStored(KEY, JSON.stringify(form))) return;
  writeStored(KEY, JSON.stringify({ ...form, candidates: null, allowed: null, excluded: null }));
}

/**
 * @param {StudyForm} form
 * @param {Plan} plan
 * @param {Position} centre for a shape
 * @returns {{body: Record<string, unknown>, errors: Pick<FieldError, "field" | "message">[]}}
 */
export function studyRequest(form, plan, centre) {
  const { stations, ...planned } = requestOf(plan);
  const { kind } = form;
  const settings = { ...planned, grid: form.use_grid && kind !== "baseline" ? planned.grid : null };
  const shared = { kind, name: `${[...plan.name].slice(0, 180).join("")} · ${KINDS[kind].label}`, settings };
  /** @type {Pick<FieldError, "field" | "message">[]} */
  const errors = [];
  /** @param {"add" | "threshold_km" | "min_spacing_km" | "rotation_deg" | "sides"} field */
  function number(field) {
    const value = parseNumber(form[field]);
    if (typeof value === "string" || (value === null && field === "add"))
      errors.push({ field, message: gettext("Enter a number.") });
    return value;
  }

  if (kind === "outage") return { body: { ...shared, stations, threshold_km: number("threshold_km") }, errors };
  if (kind === "baseline") {
    const baselines_km = parseList(form.baselines_km);
    if (typeof baselines_km === "string")
      errors.push({ field: "baselines_km", message: gettext("Enter numbers with commas between them.") });
    const sides = form.shape.startsWith("polygon") ? number("sides") : null;
    const shape = { shape: form.shape, centre, baselines_km, rotation_deg: number("rotation_deg"), sides };
    return { body: { ...shared, ...shape }, errors };
  }
  const { candidates, allowed, excluded, survive_outage } = form;
  const numbers = {
    add: number("add"),
    threshold_km: number("threshold_km"),
    min_spacing_km: number("min_spacing_km"),
  };
  const rules = { candidates, allowed, excluded, survive_outage, ...numbers };
  return { body: { ...shared, stations: form.keep_stations ? stations : [], ...rules }, errors };
}
