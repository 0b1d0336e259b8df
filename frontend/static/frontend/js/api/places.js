import { request } from "./http.js";

/** @typedef {{id: string, name: string, level: string, parent: string | null}} FoundPlace */
/** @typedef {{id: string, name: string, region: Area, districts: {name: string, geometry: Area}[]}} Place */

/**
 * By name, or those that hold a point; the widest first.
 * @param {{q: string} | Position} query
 * @returns {Promise<{results: FoundPlace[], hint?: string | null}>}
 */
export const findPlaces = (query) => request("GET", "places/", { query: { ...query } });

/** @param {string} id @returns {Promise<Place>} */
export const getPlace = (id) => request("GET", `places/${encodeURIComponent(id)}/`);
