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
      { class: "dialog-head" },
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

/**
 * Ask before acting. Enter in a field of `body` accepts.
 * @param {string} title
 * @param {HTMLElement} body
 * @param {string} accept the button's words
 * @returns {Promise<boolean>}
 */
export function ask(title, body, accept, { danger = false } = {}) {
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
  return new Promise((resolve) => dialog.addEventListener("close", () => resolve(dialog.returnValue === "accepted")));
}
