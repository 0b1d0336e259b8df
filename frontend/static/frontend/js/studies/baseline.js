// The baseline study: its form and its page.
import { centreOf } from "../geo/areas.js";
import { boundsAround, toPosition } from "../geo/longitudes.js";
import { gettext } from "../i18n.js";
import { warningList } from "../results/figures.js";
import { parseDistances } from "../state/numbers.js";
import { enabledStations, isPlaced } from "../state/plan.js";
import { tableChart } from "../ui/chart.js";
import { byId, el, fill } from "../ui/dom.js";
import { partViews } from "../ui/parts.js";

export const label = gettext("Baselines");
export const question = gettext("How does coverage grow with the size of a layout?");
export const usesStations = () => false;

/** @param {Plan} plan */
export function basis({ settings, stations }) {
  if (settings.region) return gettext("It uses the plan's settings, at the centre of its region.");
  return stations.some((station) => station.enabled && isPlaced(station))
    ? gettext("It uses the plan's settings, at the centre of its stations.")
    : gettext("It uses the plan's settings, at the centre of the map.");
}

/** The figures depend on it, so it must not depend on where the map was left. @param {Plan} plan */
function centreOfPlan(plan) {
  if (plan.settings.region) return centreOf(plan.settings.region);
  const stations = enabledStations(plan).filter(isPlaced);
  return stations.length > 0 ? toPosition(boundsAround(stations).getCenter()) : null;
}

/** @param {StudyForm} form */
const hasSides = ({ shape }) => shape.startsWith("polygon");

/** @type {StudyKind["controls"]} */
export function controls(fields) {
  const shapes = fields.workspace.presets.shapes.map(({ id, name }) => ({ value: id, label: name }));
  const help = gettext("The distance between neighbours on the ring.");
  return {
    shape: fields.chosen("shape", gettext("Shape"), shapes),
    sides: { ...fields.typed("sides", { label: gettext("Sides"), blank: "6" }), when: () => hasSides(fields.form) },
    baselines_km: fields.typed("baselines_km", { label: gettext("Baselines to try"), unit: "km", help }),
    rotation_deg: fields.typed("rotation_deg", { label: gettext("Rotation"), unit: "°", blank: "0" }),
  };
}

/** @type {StudyKind["request"]} */
export function request(fields, { settings }) {
  const baselines_km = parseDistances(fields.form.baselines_km);
  if (typeof baselines_km === "string")
    fields.errors.push({ field: "baselines_km", message: gettext("Enter numbers with commas between them.") });
  return {
    shape: fields.form.shape,
    centre: centreOfPlan(fields.plan) ?? toPosition(fields.workspace.map.getCenter()),
    baselines_km,
    rotation_deg: fields.number("rotation_deg"),
    sides: hasSides(fields.form) ? fields.number("sides") : null,
    settings: { ...settings, grid: null },
  };
}

/** A chart takes the place of the map. */
export function stage() {
  const title = el("h2", {}, gettext("Coverage against baseline"));
  fill(byId("stage"), title).classList.add("figure");
  byId("stage").setAttribute("aria-label", gettext("Chart"));
  return null;
}

/** @param {Finished<"baseline">} study */
export async function views({ result, shown }) {
  byId("stage").append(tableChart(gettext("Coverage against baseline"), shown.chart));
  return [...partViews(shown.conclusion), ...warningList(result.warnings), ...partViews(shown.sizes)];
}
