import { request } from "./http.js";

/** @typedef {Schemas["ListedPlace"]} FoundPlace */
/** @typedef {Schemas["Place"]} Place */

/**
 * By name, or those that hold a point; the widest first.
 * @param {{q: string} | Position} query
 */
export const findPlaces = (query) => request("GET", "places/", { query: { ...query } });

/** @param {string} id */
export const getPlace = (id) => request("GET", `places/${encodeURIComponent(id)}/`);

/** A region with that place added. @param {string} id @param {{name: string, region: Area, districts: Settings["districts"]}} body */
export const joinPlace = (id, body) => request("POST", `places/${encodeURIComponent(id)}/join/`, { body });
