import { compareLayouts, NAME_LENGTH } from "../api/comparisons.js";
import { gettext } from "../i18n.js";
import { button, icon } from "../ui/dom.js";
import { whileBusy } from "../ui/notices.js";
import { currentLayer } from "./layers.js";

/**
 * The same layout on a smooth Earth and on its terrain. Both have the same grid, as the terrain has no part in that.
 * @param {() => Settings} request the body of an evaluation with a terrain
 */
export function withAndWithoutButton(request) {
  const label = gettext("Compare with and without terrain");
  async function compare() {
    const { name, ...body } = request();
    const sides = [
      { ...body, name: gettext("Without terrain"), terrain: null },
      { ...body, name: gettext("With terrain") },
    ];
    const title = [name, gettext("With and without terrain")].filter(Boolean).join(" · ");
    const { id } = await compareLayouts(sides, [...title].slice(-NAME_LENGTH).join(""));
    location.assign(`/c/${id}/#layer=${currentLayer()}`);
  }
  return button([icon("columns"), label], whileBusy(compare));
}
