import { request } from "../api/http.js";

/** @param {string} id */
export const studyPath = (id) => `studies/${encodeURIComponent(id)}/`;

/** @param {object} body */
export const createStudy = (body) => request("POST", "studies/", { body });

/** @param {string} id @returns {Promise<Study>} */
export const getStudy = (id) => /** @type {Promise<Study>} */ (request("GET", studyPath(id)));

/** The layout that a study started from or found, to be copied into the workspace. @param {string} id */
export async function layoutsOfStudy(id) {
  const study = await getStudy(id);
  if (study.kind === "baseline") return [];
  const { stations, settings } = study.request;
  const added = study.kind === "optimise" ? (study.result?.sites ?? []) : [];
  const grid = study.result?.grid ?? settings.grid;
  const copy = { name: study.name, stations: [...stations, ...added], settings: { ...settings, grid } };
  return [study.kind === "optimise" ? { ...copy, study: formOf(study.request) } : copy];
}

/** The form that would ask for a study again. @param {OptimiseRequest} request @returns {Partial<StudyForm>} */
function formOf({ add, threshold_km, candidates, allowed, excluded, min_spacing_km, survive_outage, objective }) {
  const typed = {
    add: String(add),
    threshold_km: String(threshold_km ?? ""),
    min_spacing_km: String(min_spacing_km || ""),
  };
  return { ...typed, candidates, allowed, excluded, survive_outage, count_strokes: objective === "strokes" };
}
