import { request } from "./http.js";

/** @typedef {Record<string, string | string[]>} ReadOptions */

/** @param {File} file @param {ReadOptions} options empty ones are left to the server */
export function readFile(file, options) {
  const body = new FormData();
  body.set("file", file);
  for (const [name, values] of Object.entries(options)) {
    for (const value of values === "" ? [] : [values].flat()) body.append(name, value);
  }
  return request("POST", "imports/", { body });
}

/** @param {File} file */
export function readPrices(file) {
  const body = new FormData();
  body.set("file", file);
  return request("POST", "imports/prices/", { body });
}
