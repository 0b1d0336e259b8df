// The page's one menu of layers. The choice lives in the address.
import { gettext } from "../i18n.js";
import { linkValue, updateLink } from "../state/link.js";
import { isAloft, LAYERS } from "../state/settings_table.js";
import { el, fill } from "../ui/dom.js";

const menu = el("select", { "aria-label": gettext("Layer") });

/** @type {string[]} */
let offered = [];

/** The layer that the address asks for, if it is offered; else the mean error. */
export const currentLayer = () => offered.find((name) => name === linkValue("layer")) ?? offered[0];

/** Offer the layers that have values under each of these settings. @param {Settings[]} shown */
export function offerLayers(...shown) {
  /** @param {string | undefined} needs */
  const isMet = (needs) =>
    !needs || shown.every((settings) => (needs === "aloft" ? isAloft(settings) : settings[needs]));
  const names = Object.keys(LAYERS).filter((name) => LAYERS[name].menu_label && isMet(LAYERS[name].needs));
  if (names.join() === offered.join()) return;
  offered = names;
  fill(menu, ...names.map((value) => el("option", { value }, LAYERS[value].menu_label)));
  menu.value = currentLayer();
}
offerLayers({});

/** @param {() => unknown} onChange read the choice with `currentLayer` */
export function layerSwitch(onChange) {
  menu.onchange = () => {
    updateLink({ layer: menu.value });
    onChange();
  };
  return menu;
}
