// The form of the optimise study, and the request that it makes.
import { gettext, ngettext } from "../../i18n.js";
import { parseNumber } from "../../state/numbers.js";
import { enabledStations, isPlaced } from "../../state/plan.js";
import { budgetOf, budgetYears, goalChoice, targetOf, targetShares } from "./goal.js";
import { modelsOf, priceList, typedModel } from "./price_list.js";
import { refusals, refusedIn, refusedOf } from "./refusals.js";
import { addSiteLayers } from "./site_layers.js";
import { candidateOf, siteSource } from "./site_sources.js";

export { regionBasis as basis } from "../fields.js";
export const label = gettext("What to buy");
export const question = gettext("What should be built, replaced or moved?");

/** @param {StudyForm} form */
export const usesStations = ({ keep_stations }) => keep_stations;

/** A neighbour's station is no site to build on. @param {Plan} plan */
const switchedOff = (plan) =>
  plan.stations.filter(isPlaced).filter((row) => !row.enabled && !(/** @type {Station} */ (row).fixed));

/** Until the user says, they are candidates where there is no other list and they leave a choice. @param {Plan} plan */
function usesSwitchedOff(plan) {
  const { use_switched_off, candidates, allowed, goal, add } = plan.study;
  const fewest = goal === "add" ? Number(parseNumber(add)) : 0;
  return use_switched_off ?? (!candidates && !allowed && switchedOff(plan).length > fewest);
}

/** @param {Plan} plan */
function candidatesOf(plan) {
  const off = usesSwitchedOff(plan) ? switchedOff(plan).map(candidateOf) : [];
  if (off.length === 0) return plan.study.candidates;
  const places = new Set(off.map(({ lat, lon }) => `${lat},${lon}`));
  return [...off, ...(plan.study.candidates ?? []).filter(({ lat, lon }) => !places.has(`${lat},${lon}`))];
}

/** Without a price list the study counts stations, and sites cost nothing. @param {StudyForm} form */
const isPriced = ({ goal, models }) => goal !== "add" && models.some((model) => Object.values(model).some(Boolean));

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
  const [buys, priced] = [() => fields.form.goal !== "add", () => isPriced(fields.form)];
  const words = {
    site: {
      label: gettext("Cost of a new site"),
      help: gettext("Beyond its sensor. A candidate's own cost wins."),
      blank: "0",
    },
    move: { label: gettext("Cost of a move"), help: gettext("Beyond the new site. Left empty, no station is moved.") },
    margin: {
      label: gettext("Margin"),
      unit: "km",
      help: gettext("From a border or an excluded area."),
      blank: gettext("automatic"),
    },
  };
  return {
    goal: goalChoice(fields),
    add: { ...fields.typed("add", { label: gettext("Stations to add") }), when: () => !buys() },
    budget: { ...budgetYears(fields), when: () => fields.form.goal === "budget" },
    target: { ...targetShares(fields), when: buys },
    models: { ...priceList(fields), when: buys },
    currency: {
      ...fields.typed("currency", { label: gettext("Unit of money") }, () => fields.form.site_currency),
      when: priced,
    },
    site_cost: { ...fields.typed("site_cost", words.site), when: priced },
    move_cost: { ...fields.typed("move_cost", words.move), when: priced },
    keep_stations: { ...fields.ticked("keep_stations", keep), when: kept },
    threshold_km: fields.threshold(),
    use_switched_off: {
      ...fields.ticked("use_switched_off", useOff, "", () => usesSwitchedOff(fields.plan)),
      when: off,
    },
    candidates: { ...siteSource("candidates", fields), draw: (inView) => showSites(inView ? fields.form : null) },
    allowed: siteSource("allowed", fields),
    excluded: siteSource("excluded", fields),
    refused: refusals(fields),
    site_margin_km: { ...fields.typed("site_margin_km", words.margin), when: () => !candidatesOf(fields.plan) },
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
    bureau: fields.bureau(),
  };
}

/** Prices in 元 and site costs in 万元 must not be added up. @param {StudyFields} fields */
function currencyOf({ form, errors }) {
  const [prices, sites] = [form.currency.trim() || form.site_currency, form.site_currency];
  const message = gettext(
    "The sites' costs are in %(sites)s and the prices in %(prices)s. Give the prices in %(sites)s.",
    { sites, prices },
  );
  if (sites && prices !== sites) errors.push({ field: "currency", message });
  return prices;
}

/** @type {StudyKind["request"]} */
export function request(fields, planned) {
  const { goal, keep_stations, allowed, excluded, survive_outage, count_strokes, bureau } = fields.form;
  const [stations, priced] = [keep_stations ? planned.stations : [], isPriced(fields.form)];
  const candidates = candidatesOf(fields.plan)?.map((site) => (priced ? site : { ...site, site_cost: null })) ?? null;
  const prices = priced && {
    models: modelsOf(fields),
    currency: currencyOf(fields),
    site_cost: fields.number("site_cost"),
    move_cost: fields.number("move_cost"),
  };
  return {
    stations,
    add: goal === "add" ? fields.number("add", { required: true }) : null,
    budget: goal === "budget" ? budgetOf(fields) : null,
    target: goal === "add" ? null : targetOf(fields),
    ...prices,
    threshold_km: fields.number("threshold_km"),
    min_spacing_km: fields.number("min_spacing_km"),
    site_margin_km: candidates ? null : fields.number("site_margin_km"),
    candidates,
    refused: refusedOf(fields.plan, stations, candidates),
    allowed,
    excluded,
    survive_outage,
    objective: count_strokes && planned.settings.catalogue ? "strokes" : null,
    bureau,
    settings: planned.settings,
  };
}

/** The form that would ask for a study again. @param {Asked<"optimise">["request"]} request @returns {Partial<StudyForm>} */
export function formOf(request) {
  const { candidates, allowed, excluded, budget, target } = request;
  const typed = (/** @type {unknown} */ value) => String(value ?? "");
  const percent = (/** @type {number | null | undefined} */ share) => typed(share && Number(`${share}e2`));
  return {
    goal: budget != null ? "budget" : target ? "target" : "add",
    add: typed(request.add ?? 3),
    budget: [budget].flat().map(typed),
    region_percent: percent(target?.region_fraction),
    district_percent: percent(target?.district_fraction),
    models: (request.models ?? []).map(typedModel),
    currency: typed(request.currency),
    site_cost: typed(request.site_cost || null),
    move_cost: typed(request.move_cost),
    threshold_km: typed(request.threshold_km),
    min_spacing_km: typed(request.min_spacing_km || null),
    site_margin_km: typed(request.site_margin_km),
    candidates,
    allowed,
    excluded,
    refused: refusedIn(request),
    survive_outage: Boolean(request.survive_outage),
    count_strokes: request.objective === "strokes",
    bureau: typed(request.bureau),
  };
}
