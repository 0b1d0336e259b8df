import { ApiError } from "../api/http.js";
import { upload } from "../api/uploads.js";
import { fixed } from "../format.js";
import { gettext } from "../i18n.js";
import { button, el, fill } from "../ui/dom.js";

/** @param {number} bytes */
export const megabytes = (bytes) => `${fixed(Math.max(bytes / 2 ** 20, 0.1), bytes < 10 * 2 ** 20 ? 1 : 0)} MB`;

/**
 * Store files, with a progress bar and a Cancel button in `container` meanwhile. Gives null if cancelled.
 * @template {"terrains" | "catalogues"} Route
 * @param {Route} route
 * @param {File[]} files
 * @param {Record<string, string>} fields
 * @param {HTMLElement} container
 * @param {number} limitBytes `limits.upload_bytes` of the presets
 * @param {AbortController} [stop] for cancelling from outside
 */
export async function uploadWithProgress(route, files, fields, container, limitBytes, stop = new AbortController()) {
  const bytes = files.reduce((sum, file) => sum + file.size, 0);
  if (bytes > limitBytes) {
    const sizes = { size: megabytes(bytes), limit: megabytes(limitBytes) };
    const message = gettext("This is %(size)s; the limit is %(limit)s. Zip it, or keep only the part you need.", sizes);
    throw new ApiError(400, [{ field: "file", code: "too_large", message }]);
  }
  const words = el("span", { class: "grow" });
  const bar = el("progress", { max: 1, "aria-label": gettext("Progress") });
  const cancel = button(gettext("Cancel"), () => stop.abort());
  const view = el("div", { class: "progress" }, el("div", { class: "row" }, words, cancel), bar);
  /** @param {number} share */
  function onProgress(share) {
    const done = `${Math.floor(share * 100)}%`;
    words.textContent = share < 1 ? gettext("Uploading… %(done)s", { done }) : gettext("Reading the file…");
    if (share < 1) bar.value = share;
    else bar.removeAttribute("value");
  }
  onProgress(0);
  fill(container, view);
  try {
    return await upload(route, files, fields, { onProgress, signal: stop.signal });
  } catch (error) {
    if (stop.signal.aborted) return null;
    throw error;
  } finally {
    view.remove();
  }
}
