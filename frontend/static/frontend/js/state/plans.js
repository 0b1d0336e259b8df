// Lists of plans: naming them, and joining one list to another.
import { letter } from "../format.js";
import { gettext } from "../i18n.js";
import { digestOf } from "./digests.js";
import { newId } from "./plan.js";
import { EMPTY_STUDY } from "./study.js";

/** @param {Plan[]} plans */
export function freePlanName(plans) {
  for (let index = plans.length; ; index++) {
    const name = gettext("Plan %(letter)s", { letter: letter(index) });
    if (!plans.some((plan) => plan.name === name)) return name;
  }
}

/** All of a draft's plans, or none if it has only the empty one that it began with. @param {Draft} draft @param {Settings} defaults */
export function plansWorthKeeping({ plans }, defaults) {
  const [{ name, stations, settings, study }] = plans;
  const untouched =
    stations.length === 0 &&
    !settings.region &&
    // It may have been named in the other language.
    [freePlanName([]), "Plan A", "方案 A"].includes(name) &&
    digestOf([settings, study]).name === digestOf([defaults, EMPTY_STUDY]).name;
  return plans.length === 1 && untouched ? [] : plans;
}

/** Some plans and then others, each with an id and a name of its own. @param {Plan[]} kept @param {Plan[]} added @returns {Draft} */
export function joinPlans(kept, added, active = 0) {
  const plans = [...kept];
  for (const plan of added) {
    const id = plans.some((other) => other.id === plan.id) ? newId() : plan.id;
    let name = plan.name || freePlanName(plans);
    while (plans.some((other) => other.name === name)) name = gettext("%(name)s (copy)", { name });
    plans.push({ ...plan, id, name });
  }
  return { plans, activeId: plans[kept.length + active].id };
}
