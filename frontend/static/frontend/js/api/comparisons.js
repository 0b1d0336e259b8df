import { titleOf } from "../format.js";
import { createEvaluation } from "./evaluations.js";
import { request } from "./http.js";

export const MOST_COMPARED = 4;
export const NAME_LENGTH = 200;

/** @param {string} id @returns {`comparisons/${string}/`} */
export const comparisonPath = (id) => `comparisons/${encodeURIComponent(id)}/`;

/** @param {string} id */
export const getComparison = (id) => request("GET", comparisonPath(id));

/** @param {string[]} evaluations ids @param {string} [name] */
export const createComparison = (evaluations, name) => request("POST", "comparisons/", { body: { evaluations, name } });

/** Compare evaluations under a name made of theirs. @param {{id: string, name: string}[]} evaluations */
export function compareWorks(evaluations) {
  const name = [...evaluations.map(titleOf).join(" / ")].slice(0, NAME_LENGTH).join("");
  return createComparison(
    evaluations.map(({ id }) => id),
    name,
  );
}

/** Evaluate several layouts and compare them. @param {object[]} bodies @param {string} name */
export async function compareLayouts(bodies, name) {
  const ids = [];
  for (const body of bodies) ids.push((await createEvaluation(body)).id);
  return createComparison(ids, name);
}
