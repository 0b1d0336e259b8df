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

/** @param {unknown} error @param {() => unknown} [run] */
const retryOf = (error, run) =>
  run && error instanceof ApiError && error.retriable ? { label: gettext("Try again"), run } : undefined;

/** A failure, shown where its outcome would have been. @param {unknown} error @param {() => unknown} [retry] */
export function failureView(error, retry) {
  const action = retryOf(error, retry);
  const again = action && button(action.label, () => action.run());
  return el("div", { class: "callout error", role: "alert" }, el("p", {}, messageOf(error)), again);
}

/**
 * A passing message at the foot of the page; an error stays until it is dismissed or replaced.
 * @param {string} text
 * @param {{error?: boolean, lasting?: boolean, action?: {label: string, run: () => unknown}}} [options]
 */
export function notify(text, { error = false, lasting = error, action } = {}) {
  const notice = el("div", { class: error ? "notice error" : "notice" }, el("span", {}, text));
  if (action) notice.append(button(action.label, () => [notice.remove(), action.run()]));
  notice.append(iconButton("close", gettext("Close"), () => notice.remove()));
  byId("notices").replaceChildren(notice);
  if (!lasting) setTimeout(() => notice.remove(), SHOWN_MS);
}

/** @param {unknown} error @param {() => unknown} [retry] */
export const report = (error, retry) => notify(messageOf(error), { error: true, action: retryOf(error, retry) });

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
    await work().catch((error) => report(error, () => control.click()));
    control.removeAttribute("aria-busy");
  };
}
