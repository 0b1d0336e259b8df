import { request } from "../api/http.js";

/** @param {string} id */
export const studyPath = (id) => `studies/${encodeURIComponent(id)}/`;

/** @param {object} body @returns {Promise<Study>} */
export const createStudy = (body) => request("POST", "studies/", { body });

/** @param {string} id @returns {Promise<Study>} */
export const getStudy = (id) => request("GET", studyPath(id));

/** The layout that a study started from or found, to be copied into the workspace. @param {string} id */
export async function layoutsOfStudy(id) {
  const study = await getStudy(id);
  if (study.kind === "baseline") return [];
  const { stations, settings } = study.request;
  const added = study.kind === "optimise" ? (study.result?.sites ?? []) : [];
  const grid = study.result?.grid ?? settings.grid;
  return [{ name: study.name, stations: [...stations, ...added], settings: { ...settings, grid } }];
}
