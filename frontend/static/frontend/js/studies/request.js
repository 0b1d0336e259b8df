// The request that a plan makes with its studies form.
import { gettext } from "../i18n.js";
import { inKilometres, parseDistances, parseNumber } from "../state/numbers.js";
import { isPlaced, requestOf, stationOf } from "../state/plan.js";
import { KINDS } from "./kinds.js";

/** @param {Plan} plan */
export const switchedOff = (plan) => plan.stations.filter(isPlaced).filter(({ enabled }) => !enabled);

/** Until the user says, they are candidates where there is no other list and they leave a choice. @param {Plan} plan */
export function usesSwitchedOff(plan) {
  const { use_switched_off, candidates, allowed, add } = plan.study;
  return use_switched_off ?? (!candidates && !allowed && switchedOff(plan).length > Number(parseNumber(add)));
}

/** @param {Plan} plan */
function candidatesOf(plan) {
  const off = usesSwitchedOff(plan) ? switchedOff(plan).map(stationOf) : [];
  if (off.length === 0) return plan.study.candidates;
  const places = new Set(off.map(({ lat, lon }) => `${lat},${lon}`));
  return [...off, ...(plan.study.candidates ?? []).filter(({ lat, lon }) => !places.has(`${lat},${lon}`))];
}

/**
 * @param {Plan} plan
 * @param {Position} centre for a shape
 * @returns {{body: Record<string, unknown>, errors: Pick<FieldError, "field" | "message">[]}}
 */
export function studyRequest(plan, centre) {
  const form = plan.study;
  const { stations, ...planned } = requestOf(plan);
  const { kind } = form;
  const settings = { ...planned, grid: form.use_grid && kind !== "baseline" ? planned.grid : null };
  const shared = { kind, name: `${[...plan.name].slice(0, 180).join("")} · ${KINDS[kind].label}`, settings };
  /** @type {Pick<FieldError, "field" | "message">[]} */
  const errors = [];
  /** @param {"add" | "threshold_km" | "min_spacing_km" | "rotation_deg" | "sides"} field */
  function number(field) {
    const value = parseNumber(field.endsWith("_km") ? inKilometres(form[field]) : form[field]);
    if (typeof value === "string" || (value === null && field === "add"))
      errors.push({ field, message: gettext("Enter a number.") });
    return value;
  }

  if (kind === "outage") return { body: { ...shared, stations, threshold_km: number("threshold_km") }, errors };
  if (kind === "baseline") {
    const baselines_km = parseDistances(form.baselines_km);
    if (typeof baselines_km === "string")
      errors.push({ field: "baselines_km", message: gettext("Enter numbers with commas between them.") });
    const sides = form.shape.startsWith("polygon") ? number("sides") : null;
    const shape = { shape: form.shape, centre, baselines_km, rotation_deg: number("rotation_deg"), sides };
    return { body: { ...shared, ...shape }, errors };
  }
  const { allowed, excluded, survive_outage } = form;
  const objective = form.count_strokes && planned.catalogue ? { objective: "strokes" } : {};
  const numbers = {
    add: number("add"),
    threshold_km: number("threshold_km"),
    min_spacing_km: number("min_spacing_km"),
  };
  const rules = { candidates: candidatesOf(plan), allowed, excluded, survive_outage, ...objective, ...numbers };
  return { body: { ...shared, stations: form.keep_stations ? stations : [], ...rules }, errors };
}
