import { request, send } from "../api/http.js";

/** @param {File} file @param {Station[]} stations @param {string} zone */
export function readPulses(file, stations, zone) {
  const body = new FormData();
  body.set("file", file);
  body.set("stations", stations.map(({ name }) => name).join("\n"));
  body.set("zone", zone);
  return request("POST", "locate/pulses/", { body });
}

/** @param {Recording["body"]} body @param {AbortSignal} signal */
export const locate = (body, signal) => request("POST", "locate/", { body, signal });

/** @param {Recording["body"]} body */
export const strokesCsv = async (body) => (await send("POST", "locate/strokes.csv", { body })).blob();
