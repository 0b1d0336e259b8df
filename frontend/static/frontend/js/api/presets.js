import { request } from "./http.js";

export const getPresets = () => request("GET", "presets/");

/** @param {string} id @param {import("./http.js").Query} centre */
export const placeLayout = (id, centre) => request("GET", `presets/layouts/${id}/`, { query: centre });

/** @param {string} id @param {import("./http.js").Query} query */
export const placeShape = (id, query) => request("GET", `presets/shapes/${id}/`, { query });
