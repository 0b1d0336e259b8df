import { gettext } from "../i18n.js";
import { button, el, iconButton, uniqueId } from "./dom.js";

/**
 * Open a modal dialog, which leaves the page when it closes.
 * @param {string} title
 * @param {HTMLElement} body
 * @param {{actions?: HTMLElement[], wide?: boolean}} [options]
 */
export function openDialog(title, body, { actions = [], wide = false } = {}) {
  const id = uniqueId();
  /** @type {HTMLDialogElement} */
  const dialog = el(
    "dialog",
    { class: wide ? "wide" : null, "aria-labelledby": id, onclose: () => dialog.remove() },
    el(
      "div",
      { class: "dialog-head row spread" },
      el("h2", { id }, title),
      iconButton("close", gettext("Close"), () => dialog.close()),
    ),
    el("div", { class: "dialog-body" }, body),
    actions.length > 0 && el("div", { class: "dialog-foot" }, ...actions),
  );
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

/** @param {HTMLDialogElement} dialog @returns {Promise<string>} what it was closed with */
export const closed = (dialog) =>
  new Promise((resolve) => dialog.addEventListener("close", () => resolve(dialog.returnValue)));

/**
 * Offer some actions, of which the last is the likeliest.
 * @param {string} title
 * @param {HTMLElement} body
 * @param {Record<string, string>} choices each one's label
 * @returns {Promise<string>} the choice's key, or "" if cancelled
 */
export function choose(title, body, choices) {
  const actions = Object.entries({ "": gettext("Cancel"), ...choices }).map(([key, label]) =>
    button(label, () => dialog.close(key)),
  );
  actions[actions.length - 1].classList.add("primary");
  const dialog = openDialog(title, body, { actions });
  return closed(dialog);
}

/**
 * Ask before acting. Enter in a field of `body` accepts.
 * @param {string} title
 * @param {HTMLElement} body
 * @param {string} accept the button's words
 * @returns {Promise<boolean>}
 */
export async function ask(title, body, accept, { danger = false } = {}) {
  const id = uniqueId();
  const form = el("form", { id }, body);
  const actions = [
    button(gettext("Cancel"), () => dialog.close()),
    el("button", { form: id, class: danger ? "danger" : "primary" }, accept),
  ];
  const dialog = openDialog(title, form, { actions });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    dialog.close("accepted");
  });
  return (await closed(dialog)) === "accepted";
}
