import { gettext } from "../i18n.js";
import { recordView } from "../state/link.js";
import { openDialog } from "../ui/dialog.js";
import { button, column, el, icon } from "../ui/dom.js";

/** @param {HTMLInputElement} field @returns {Promise<boolean>} */
async function copy(field) {
  field.focus();
  field.select();
  try {
    await navigator.clipboard.writeText(field.value);
    return true;
  } catch {
    // Browsers give no clipboard API to plain-http addresses, which is how most offices reach this server.
    return document.execCommand("copy");
  }
}

/** @param {string} href @param {string} label */
export function linkField(href, label) {
  const field = el("input", { readonly: true, value: href, class: "grow", "aria-label": label });
  const status = el("p", { role: "status", class: "good" });
  async function copyAndSay() {
    status.textContent = (await copy(field)) ? gettext("Link copied.") : gettext("Press Ctrl+C to copy the link.");
  }
  const row = el("div", { class: "row" }, field, button(gettext("Copy link"), copyAndSay, { class: "primary" }));
  return { element: column(row, status), copyAndSay };
}

/** @param {string} href */
export function localNote(href) {
  const words = gettext(
    "This address works only on this computer. To share with colleagues, start toaweb with --host 0.0.0.0 and open it by this computer's network address.",
  );
  return /^(localhost|127\.[\d.]+|\[::1\])$/.test(new URL(href).hostname) && el("p", { class: "callout" }, words);
}

/** @param {string} shareUrl */
function openShareDialog(shareUrl) {
  const url = new URL(shareUrl, location.href);
  url.hash = location.hash;
  const { element, copyAndSay } = linkField(url.href, gettext("Link"));
  const words = gettext("The link opens this view and layer. Others can read and copy your work, but not change it.");
  openDialog(gettext("Share"), el("div", { class: "stack" }, el("p", {}, words), element, localNote(url.href)));
  copyAndSay();
}

/** @param {Job} work @param {() => L.Map | null} visibleMap whose view goes in the link */
export function shareButton(work, visibleMap) {
  return button([icon("link"), gettext("Share")], () => {
    const map = visibleMap();
    if (map) recordView(map);
    openShareDialog(work.share_url);
  });
}
