import { findPlaces, getPlace, joinPlace } from "../../api/places.js";
import { boundsAround, cornersOf } from "../../geo/longitudes.js";
import { gettext } from "../../i18n.js";
import { fitTo } from "../../map/create.js";
import { withRegion } from "../../state/plan.js";
import { button, el, fill } from "../../ui/dom.js";
import { messageOf, whileBusy } from "../../ui/notices.js";

const PAUSE_MS = 150;
const MOST_LISTED = 8;
const CITY_ZOOM = 8;

/** On the plan that is current now, however long the place takes to come. @param {Workspace} workspace @param {Schemas["Place"] | Promise<Schemas["Place"]>} place */
export async function serve(workspace, place) {
  const edit = workspace.editorOfPlan();
  const { name, region, districts } = await place;
  edit((plan) => withRegion(plan, region, districts, name));
  workspace.fit();
}

/** A box that finds places as they are typed, to go to or to make the region. @param {Workspace} workspace @param {string} label */
export function placeSearch(workspace, label) {
  const input = el("input", {
    type: "search",
    autocomplete: "off",
    "aria-label": label,
    placeholder: gettext("Find a place: 湖北, Kenya, Nairobi…"),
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
    /** @param {() => Promise<unknown>} act */
    const closing = (act) => whileBusy(() => act().then(close));
    const go = closing(async () => fitTo(workspace.map, boundsAround(cornersOf((await getPlace(id)).region)), 0.08));
    async function join() {
      const { place, settings } = workspace.store.plan;
      const { region, districts } = settings;
      if (region)
        await serve(workspace, joinPlace(id, { name: place || gettext("A region of your own"), region, districts }));
    }
    return el(
      "div",
      { class: "row" },
      button([el("strong", {}, name), el("small", {}, parent)], go, {
        class: "choice grow",
        title: gettext("Go there"),
      }),
      button(
        gettext("Make it the region"),
        closing(() => serve(workspace, getPlace(id))),
        { "aria-label": gettext("Make %(name)s the region", { name }) },
      ),
      workspace.store.plan.settings.region &&
        button(gettext("Join"), closing(join), {
          "aria-label": gettext("Add %(name)s to the region", { name }),
          title: gettext("Add %(name)s to the region", { name }),
        }),
    );
  }

  /** @param {Schemas["City"]} city */
  function cityRow({ name, lat, lon }) {
    function go() {
      workspace.map.setView([lat, lon], CITY_ZOOM);
      close();
    }
    const where = `${Math.abs(lat).toFixed(1)}°${lat < 0 ? "S" : "N"} ${Math.abs(lon).toFixed(1)}°${lon < 0 ? "W" : "E"}`;
    const words = [el("strong", {}, name), el("small", {}, gettext("City at %(where)s", { where }))];
    return el("div", { class: "row" }, button(words, go, { class: "choice grow", title: gettext("Go there") }));
  }

  async function search() {
    clearTimeout(timer);
    const q = input.value.trim();
    if (!q) return close();
    const ticket = ++latest;
    const failed = (/** @type {unknown} */ error) => ({ results: [], cities: [], hint: messageOf(error) });
    const { results, cities, hint } = await findPlaces({ q }).catch(failed);
    if (ticket !== latest) return;
    const nothing = gettext("No place has that name. Draw the region, or import its boundary file.");
    const rows = [...results.slice(0, MOST_LISTED - Math.min(cities.length, 2)).map(row), ...cities.map(cityRow)];
    const note = hint || (rows.length === 0 && nothing);
    fill(list, ...rows.slice(0, MOST_LISTED), note && el("p", { class: "muted small" }, note));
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
