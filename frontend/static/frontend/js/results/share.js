import { gettext } from "../i18n.js";
import { recordView } from "../state/link.js";
import { openDialog } from "../ui/dialog.js";
import { button, el, icon } from "../ui/dom.js";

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

/** @param {string} shareUrl */
function openShareDialog(shareUrl) {
  const url = new URL(shareUrl, location.href);
  url.hash = location.hash;
  const field = el("input", { readonly: true, value: url.href, class: "grow", "aria-label": gettext("Link") });
  const status = el("p", { role: "status", class: "good" });
  async function copyAndSay() {
    status.textContent = (await copy(field)) ? gettext("Link copied.") : gettext("Press Ctrl+C to copy the link.");
  }
  const onlyHere = /^(localhost|127\.[\d.]+|\[::1\])$/.test(url.hostname);
  const localNote = gettext(
    "This address works only on this computer. To share with colleagues, start toaweb with --host 0.0.0.0 and open it by this computer's network address.",
  );
  const body = el(
    "div",
    { class: "stack" },
    el("p", {}, gettext("The link opens this view and layer. Others can read and copy your work, but not change it.")),
    el("div", { class: "row" }, field, button(gettext("Copy link"), copyAndSay, { class: "primary" })),
    status,
    onlyHere && el("p", { class: "callout" }, localNote),
  );
  openDialog(gettext("Share"), body);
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
