import { ApiError } from "../api/http.js";
import { gettext } from "../i18n.js";
import { button, byId, el, iconButton } from "./dom.js";

const SHOWN_MS = 6000;

/** What to tell the user of a failure. Anything but an ApiError is our own fault, and is logged. @param {unknown} error */
export function messageOf(error) {
  if (error instanceof ApiError) return error.message;
  console.error(error);
  return gettext("Something went wrong on this page. Reload it: your draft is kept.");
}

/** @param {unknown} error */
export const failureView = (error) => el("p", { class: "callout error", role: "alert" }, messageOf(error));

/**
 * A passing message at the foot of the page; an error stays until it is dismissed or replaced.
 * @param {string} text
 * @param {{error?: boolean, action?: {label: string, run: () => unknown}}} [options]
 */
export function notify(text, { error = false, action } = {}) {
  const notice = el("div", { class: error ? "notice error" : "notice" }, el("span", {}, text));
  if (action) notice.append(button(action.label, () => [notice.remove(), action.run()]));
  notice.append(iconButton("close", gettext("Close"), () => notice.remove()));
  byId("notices").replaceChildren(notice);
  if (!error) setTimeout(() => notice.remove(), SHOWN_MS);
}

/** @param {unknown} error */
export const report = (error) => notify(messageOf(error), { error: true });

/**
 * A click handler that marks its button busy, ignores further clicks meanwhile, and reports a failure.
 * @param {() => Promise<unknown>} work
 */
export function whileBusy(work) {
  return async (/** @type {Event} */ event) => {
    const control = /** @type {HTMLElement} */ (event.currentTarget);
    if (control.getAttribute("aria-busy")) return;
    control.setAttribute("aria-busy", "true");
    document.querySelector(".notice.error")?.remove();
    await work().catch(report);
    control.removeAttribute("aria-busy");
  };
}
