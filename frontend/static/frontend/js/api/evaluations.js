import { request } from "./http.js";

const CONTOURS_KEPT = 12;

/** @param {string} id @returns {`evaluations/${string}/`} */
export const evaluationPath = (id) => `evaluations/${encodeURIComponent(id)}/`;

/** @param {object} body */
export const createEvaluation = (body) => request("POST", "evaluations/", { body });

/** @param {string} id */
export const getEvaluation = (id) => request("GET", evaluationPath(id));

/** @param {object} body @param {string} layer */
export const getPreview = (body, layer) =>
  request("POST", "preview/", { body, query: { layer }, signal: AbortSignal.timeout(60_000) });

/** @type {Map<string, Promise<Contours>>} */
const contoursByUrl = new Map();

/**
 * A finished result never changes, so recent replies are kept.
 * @param {string} path of any GeoJSON in the shape of contours.geojson
 * @param {import("./http.js").Query} query
 */
export function getContours(path, query) {
  const key = JSON.stringify([path, query]);
  let contours = contoursByUrl.get(key);
  if (!contours) {
    contours = /** @type {Promise<Contours>} */ (request("GET", path, { query }));
    contours.catch(() => contoursByUrl.delete(key));
    contoursByUrl.set(key, contours);
    if (contoursByUrl.size > CONTOURS_KEPT) contoursByUrl.delete([...contoursByUrl.keys()][0]);
  }
  return contours;
}

/** @param {string} path an evaluation's @param {Position} position */
export const getPoint = (path, position) =>
  /** @type {Promise<PointValues>} */ (
    request("GET", `${path}point/`, { query: { ...position, scatter: true, paths: true } })
  );
