// The form of the optimise study, and the request that it makes.
import { gettext, ngettext } from "../../i18n.js";
import { parseNumber } from "../../state/numbers.js";
import { enabledStations, isPlaced, stationOf } from "../../state/plan.js";
import { addSiteLayers } from "./site_layers.js";
import { siteSource } from "./site_sources.js";

export { regionBasis as basis } from "../fields.js";
export const label = gettext("Best sites");
export const question = gettext("Where should new stations go to cover the most?");

/** @param {StudyForm} form */
export const usesStations = ({ keep_stations }) => keep_stations;

/** @param {Plan} plan */
const switchedOff = (plan) => plan.stations.filter(isPlaced).filter(({ enabled }) => !enabled);

/** Until the user says, they are candidates where there is no other list and they leave a choice. @param {Plan} plan */
function usesSwitchedOff(plan) {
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

/** @type {StudyKind["controls"]} */
export function controls(fields) {
  const [kept, off] = [() => enabledStations(fields.plan).length, () => switchedOff(fields.plan).length];
  const keep = () => ngettext("Keep the plan's %(count)s station", "Keep the plan's %(count)s stations", kept());
  const useOff = () =>
    ngettext(
      "The %(count)s station switched off is a candidate",
      "The %(count)s stations switched off are candidates",
      off(),
    );
  const showSites = addSiteLayers(fields.workspace.map);
  return {
    keep_stations: { ...fields.ticked("keep_stations", keep), when: kept },
    add: fields.typed("add", { label: gettext("Stations to add") }),
    threshold_km: fields.threshold(),
    use_switched_off: {
      ...fields.ticked("use_switched_off", useOff, "", () => usesSwitchedOff(fields.plan)),
      when: off,
    },
    candidates: { ...siteSource("candidates", fields), draw: (inView) => showSites(inView ? fields.form : null) },
    allowed: siteSource("allowed", fields),
    excluded: siteSource("excluded", fields),
    min_spacing_km: fields.typed("min_spacing_km", {
      label: gettext("Least spacing"),
      unit: "km",
      help: gettext("From a new station to any other."),
      blank: "0",
    }),
    survive_outage: fields.ticked(
      "survive_outage",
      () => gettext("Survive an outage"),
      gettext("Cover the most with any one station down."),
    ),
    count_strokes: {
      ...fields.ticked(
        "count_strokes",
        () => gettext("Cover the most strokes"),
        gettext("Count the catalogue's strokes instead of the area."),
      ),
      when: () => fields.plan.settings.catalogue,
    },
    use_grid: fields.useGrid(),
  };
}

/** @type {StudyKind["request"]} */
export function request(fields, { stations, settings }) {
  const { keep_stations, allowed, excluded, survive_outage, count_strokes } = fields.form;
  return {
    stations: keep_stations ? stations : [],
    add: fields.number("add", { required: true }),
    threshold_km: fields.number("threshold_km"),
    min_spacing_km: fields.number("min_spacing_km"),
    candidates: candidatesOf(fields.plan),
    allowed,
    excluded,
    survive_outage,
    objective: count_strokes && settings.catalogue ? "strokes" : null,
    settings,
  };
}

/** The form that would ask for a study again. @param {Asked<"optimise">["request"]} request @returns {Partial<StudyForm>} */
export function formOf({
  add,
  threshold_km,
  candidates,
  allowed,
  excluded,
  min_spacing_km,
  survive_outage,
  objective,
}) {
  const typed = {
    add: String(add),
    threshold_km: String(threshold_km ?? ""),
    min_spacing_km: String(min_spacing_km || ""),
  };
  return {
    ...typed,
    candidates,
    allowed,
    excluded,
    survive_outage: Boolean(survive_outage),
    count_strokes: objective === "strokes",
  };
}
