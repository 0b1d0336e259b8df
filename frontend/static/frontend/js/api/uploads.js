import { ACCOUNT_HEADER, apiUrl, failure } from "./http.js";

/**
 * Send large files to be stored. `fetch` cannot report how much has gone, so this uses XMLHttpRequest.
 * @template {"terrains" | "catalogues"} Route
 * @param {Route} route
 * @param {File[]} files
 * @param {Record<string, string>} fields empty ones are left to the server
 * @param {{onProgress?: (share: number) => void, signal?: AbortSignal}} [options] the signal rejects with an AbortError
 * @returns {Promise<Reply<`POST ${Route}/`>>}
 */
export async function upload(route, files, fields, { onProgress, signal } = {}) {
  const body = new FormData();
  for (const file of files) body.append("file", file);
  for (const [name, value] of Object.entries(fields)) body.set(name, value);
  const sending = new XMLHttpRequest();
  sending.open("POST", apiUrl(`${route}/`));
  for (const [name, value] of Object.entries(ACCOUNT_HEADER)) sending.setRequestHeader(name, value);
  sending.responseType = "json";
  sending.upload.addEventListener("progress", ({ loaded, total }) => onProgress?.(loaded / total));
  signal?.addEventListener("abort", () => sending.abort());
  await new Promise((resolve) => {
    sending.addEventListener("loadend", resolve);
    sending.send(body);
  });
  signal?.throwIfAborted();
  return sending.status === 201 ? sending.response : failure(sending.status, sending.response);
}

/**
 * The caller's own, newest first. Nobody asked for this list, so one who must log in has none, and stays on the page.
 * @template {"terrains" | "catalogues"} Route
 * @param {Route} route
 * @returns {Promise<Schemas["Replies"][`GET ${Route}/`]["results"]>}
 */
export async function listUploads(route) {
  const response = await fetch(apiUrl(`${route}/`, { page_size: 500 }), { cache: "no-cache" }).catch(() => null);
  return response?.ok ? (await response.json()).results : [];
}
