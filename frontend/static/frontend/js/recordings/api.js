import { request, send } from "../api/http.js";

/** @param {File} file @param {Station[]} stations @param {string} zone */
export function readPulses(file, stations, zone) {
  const body = new FormData();
  body.set("file", file);
  body.set("stations", stations.map(({ name }) => name).join("\n"));
  body.set("zone", zone);
  return request("POST", "locate/pulses/", { body });
}

/** @param {string} id @returns {`recordings/${string}/`} */
export const recordingPath = (id) => `recordings/${id}/`;

/** @param {Schemas["RecordingRequest"]} body */
export const createRecording = (body) => request("POST", "recordings/", { body });

/** @param {string} id */
export const getRecording = (id) => request("GET", recordingPath(id));

/** @param {string} id */
export const getRecordingRequest = (id) => request("GET", `recordings/${id}/request/`);

/** @param {string} id */
export const deleteRecording = (id) => send("DELETE", recordingPath(id));
