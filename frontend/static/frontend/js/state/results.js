// The saved work that was made from the plans, which a project names so that it reaches a colleague.
import { ownKey, storedList, writeStored } from "./local.js";

const KEY = ownKey("results");
const MOST_KEPT = 1000;

/** The first part of the path of each kind's page. @type {Record<string, string>} */
export const PAGES = { projects: "p", studies: "s", comparisons: "c", evaluations: "e", recordings: "r" };

/** @param {{route: string, id: string}} work */
export const pageOf = ({ route, id }) => `/${PAGES[route]}/${id}/`;

/** Those that are sound. @param {any} stored @returns {NamedResult[]} */
export const readResults = (stored) =>
  (Array.isArray(stored) ? stored : []).filter(
    (one) =>
      Object.hasOwn(PAGES, one?.route) &&
      /^[0-9a-f]{32}$/.test(one.id) &&
      typeof one.name === "string" &&
      Array.isArray(one.plans),
  );

export const storedResults = () => readResults(storedList(KEY));

/** @param {NamedResult[]} added */
export function rememberResults(added) {
  const byId = new Map(storedResults().map((one) => [one.id, one]));
  for (const one of added)
    byId.set(one.id, { ...one, plans: [...new Set([...(byId.get(one.id)?.plans ?? []), ...one.plans])] });
  writeStored(KEY, JSON.stringify([...byId.values()].slice(-MOST_KEPT)));
}

/** @param {string} id @param {string | null} name null if it was deleted */
export function updateResult(id, name) {
  const kept = storedResults().flatMap((one) => (one.id !== id ? one : name === null ? [] : { ...one, name }));
  writeStored(KEY, JSON.stringify(kept));
}
