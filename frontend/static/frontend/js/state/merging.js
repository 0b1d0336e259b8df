// Two sets of changes to one draft: another tab's, or a colleague's.
import { digestOf } from "./digests.js";

/** @param {any} a @param {any} b */
const same = (a, b) => a === b || (a instanceof Object && b instanceof Object && digestOf(a).name === digestOf(b).name);

/** @param {any} value plans or stations */
const isListWithIds = (value) => Array.isArray(value) && value.every((item) => typeof item?.id === "string");

/** A geometry or a project's link makes sense only whole. @param {any} value */
const isRecord = (value) => value?.constructor === Object && !("coordinates" in value || "revision" in value);

/**
 * `mine`, with the changes that lead from `base` to `theirs`. Where both changed one value, theirs counts.
 * @param {any} base @param {any} mine @param {any} theirs
 * @returns {any}
 */
export function rebased(base, mine, theirs) {
  if (same(base, theirs)) return mine;
  if (mine === base) return theirs;
  const all = [base, mine, theirs];
  if (all.every(isListWithIds)) {
    const byId = all.map((list) => Object.fromEntries(list.map((/** @type {any} */ item) => [`#${item.id}`, item])));
    return Object.values(rebased(byId[0], byId[1], byId[2]));
  }
  if (!all.every(isRecord)) return theirs;
  const members = Object.keys({ ...mine, ...theirs }).map((key) => [key, rebased(base[key], mine[key], theirs[key])]);
  return Object.fromEntries(members.filter(([, value]) => value !== undefined));
}

/**
 * The plans of a project that two people changed. A plan is removed only if the other left it as it was.
 * @param {Record<string, string>} base each plan's digest in the revision that both started from
 * @param {Plan[]} mine
 * @param {Plan[]} theirs
 * @param {(plan: Plan) => string} digest
 * @returns {{plans: Plan[], clashes: Plan[]}} `plans` has their side of each clash, and `clashes` mine
 */
export function mergedPlans(base, mine, theirs, digest) {
  const changed = (/** @type {Plan} */ plan) => digest(plan) !== base[plan.id];
  const [plans, clashes] = /** @type {Plan[][]} */ ([[], []]);
  for (const their of theirs) {
    const my = mine.find(({ id }) => id === their.id);
    if (!changed(their)) plans.push(...(my ? [my] : []));
    else plans.push(their);
    if (my && changed(my) && changed(their) && digest(my) !== digest(their)) clashes.push(my);
  }
  plans.push(...mine.filter((my) => changed(my) && !theirs.some(({ id }) => id === my.id)));
  return { plans: plans.length > 0 ? plans : theirs, clashes };
}
