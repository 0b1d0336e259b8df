import { request } from "../api/http.js";

/** @param {string} id */
export const studyPath = (id) => `studies/${encodeURIComponent(id)}/`;

/** @param {object} body */
export const createStudy = (body) => request("POST", "studies/", { body });

/** @param {string} id @returns {Promise<Study>} */
export const getStudy = (id) => /** @type {Promise<Study>} */ (request("GET", studyPath(id)));
