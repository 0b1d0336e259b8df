import { ApiError } from "../api/http.js";
import { dateTime, titleOf } from "../format.js";
import { gettext } from "../i18n.js";
import { followAccount } from "../state/local.js";
import { button, byId, el, fill } from "./dom.js";
import { messageOf } from "./notices.js";

/** The id in the page's address. */
export const pageId = document.body.dataset.id ?? "";

/** @param {unknown} error */
function showFailure(error) {
  const missing = error instanceof ApiError && error.status === 404;
  const advice = gettext(
    "Its owner may have deleted it, or the link may have been cut short. Ask the sender for it again.",
  );
  const page = byId("page");
  page.className = "page-message stack";
  fill(
    page,
    el("h1", {}, missing ? gettext("There is nothing at this link") : gettext("This page could not be opened")),
    el("p", {}, missing ? advice : messageOf(error)),
    el(
      "div",
      { class: "row" },
      missing
        ? el("a", { class: "button primary", href: "/" }, gettext("Open the workspace"))
        : button(gettext("Try again"), () => location.reload(), { class: "primary" }),
      el("a", { class: "button", href: "/saved/" }, gettext("Saved work")),
    ),
  );
}

/**
 * Build a page, and explain it if that fails. `data-ready` on the body then tells tests and benchmarks to go on.
 * @param {() => Promise<void>} build
 */
export async function startPage(build) {
  const form = /** @type {HTMLFormElement} */ (byId("language-switch"));
  form.addEventListener("submit", () => {
    /** @type {HTMLInputElement} */ (form.elements.namedItem("next")).value = location.pathname + location.hash;
  });
  // The fragment changes by itself only when another link to the same page is pasted in.
  addEventListener("hashchange", () => location.reload());
  // One that comes back from the browser's cache has missed what happened meanwhile.
  addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
  followAccount();
  await build().catch(showFailure);
  document.body.dataset.ready = "true";
}

/** Fill title_bar.html. @param {Job} work */
export function showTitle(work) {
  byId("title").textContent = titleOf(work);
  byId("subtitle").textContent = ["", dateTime(work.created), gettext("read-only")].join(" · ");
  document.title = `${titleOf(work)} · toaweb`;
}

/** @param {"evaluation" | "comparison" | "study" | "project"} kind @param {string} id */
export const copyLink = (kind, id) =>
  el(
    "a",
    { class: "button primary", href: `/?${new URLSearchParams({ [kind]: id })}` },
    gettext("Copy to my workspace"),
  );
