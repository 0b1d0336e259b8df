import { request } from "./http.js";

/** @returns {Promise<Presets>} */
export const getPresets = () => request("GET", "presets/");

/** @param {string} id @param {import("./http.js").Query} centre @returns {Promise<Layout>} */
export const placeLayout = (id, centre) => request("GET", `presets/layouts/${id}/`, { query: centre });

/** @param {string} id @param {import("./http.js").Query} query @returns {Promise<{stations: Station[]}>} */
export const placeShape = (id, query) => request("GET", `presets/shapes/${id}/`, { query });
