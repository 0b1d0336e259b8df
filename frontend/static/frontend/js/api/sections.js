import { request } from "./http.js";

/** @typedef {Schemas["Line"]} Line */

/** @param {object} body an evaluation's @param {Line} line @param {string} layer */
export const getDraftSection = (body, line, layer) => request("POST", "section/", { body: { ...body, line, layer } });

/** @param {`evaluations/${string}/`} path @param {Line} line @param {string} layer */
export function getSection(path, { start, end }, layer) {
  const query = { start_lat: start.lat, start_lon: start.lon, end_lat: end.lat, end_lon: end.lon, layer };
  return request("GET", `${path}section/`, { query });
}
