import { findPlaces, getPlace } from "../../api/places.js";
import { boundsAround, cornersOf } from "../../geo/longitudes.js";
import { gettext } from "../../i18n.js";
import { fitTo } from "../../map/create.js";
import { withRegion } from "../../state/plan.js";
import { button, el, fill } from "../../ui/dom.js";
import { messageOf, whileBusy } from "../../ui/notices.js";

const PAUSE_MS = 150;
const MOST_LISTED = 8;

/** @param {Workspace} workspace @param {import("../../api/places.js").Place} place */
export function serve(workspace, { name, region, districts }) {
  workspace.store.edit((plan) => withRegion(plan, region, districts, name));
  workspace.fit();
}

/** A box that finds places as they are typed, to go to or to make the region. @param {Workspace} workspace @param {string} label */
export function placeSearch(workspace, label) {
  const input = el("input", {
    type: "search",
    autocomplete: "off",
    "aria-label": label,
    placeholder: gettext("Find a place: 湖北, Wuhan…"),
  });
  const list = el("div", { class: "places floating", role: "status", hidden: true });
  const element = el("div", { class: "place-search" }, input, list);
  let [timer, latest] = [0, 0];

  function close() {
    clearTimeout(timer);
    latest++;
    if (list.contains(document.activeElement)) input.focus();
    list.hidden = true;
  }

  /** @param {import("../../api/places.js").FoundPlace} found */
  function row({ id, name, parent }) {
    /** @param {(place: import("../../api/places.js").Place) => void} act */
    const withPlace = (act) =>
      whileBusy(async () => {
        act(await getPlace(id));
        close();
      });
    const go = withPlace(({ region }) => fitTo(workspace.map, boundsAround(cornersOf(region)), 0.08));
    return el(
      "div",
      { class: "row" },
      button([el("strong", {}, name), el("small", {}, parent)], go, {
        class: "choice grow",
        title: gettext("Go there"),
      }),
      button(
        gettext("Make it the region"),
        withPlace((place) => serve(workspace, place)),
        { "aria-label": gettext("Make %(name)s the region", { name }) },
      ),
    );
  }

  async function search() {
    clearTimeout(timer);
    const q = input.value.trim();
    if (!q) return close();
    const ticket = ++latest;
    const { results, hint } = await findPlaces({ q }).catch((error) => ({ results: [], hint: messageOf(error) }));
    if (ticket !== latest) return;
    const nothing = gettext("No place has that name. Draw the region, or import its boundary file.");
    const note = hint || (results.length === 0 && nothing);
    fill(list, ...results.slice(0, MOST_LISTED).map(row), note && el("p", { class: "muted small" }, note));
    list.hidden = false;
  }

  input.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(search, PAUSE_MS);
  });
  input.addEventListener("click", search);
  element.addEventListener("keydown", async (event) => {
    // These keys belong to the Chinese input method while it offers characters.
    if (event.isComposing) return;
    if (event.key === "Escape") return close();
    if (event.key === "Enter" && event.target === input) {
      await search();
      if (!list.hidden) list.querySelector("button")?.focus();
    } else if (event.key === "ArrowDown" || event.key === "ArrowUp") {
      event.preventDefault();
      const stops = [input, ...list.querySelectorAll("button")];
      stops[
        stops.indexOf(/** @type {HTMLButtonElement} */ (event.target)) + (event.key === "ArrowUp" ? -1 : 1)
      ]?.focus();
    }
  });
  for (const type of ["pointerdown", "focusin"])
    addEventListener(type, ({ target }) => {
      if (!(target instanceof Node && element.contains(target)) && !list.hidden) list.hidden = true;
    });
  return element;
}
