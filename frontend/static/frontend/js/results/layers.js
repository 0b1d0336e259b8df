// The page's one menu of layers. The choice lives in the address.
import { gettext } from "../i18n.js";
import { linkValue, updateLink } from "../state/link.js";
import { countsEfficiency, errorLayerOf, isAloft, LAYERS } from "../state/settings_table.js";
import { el, fill } from "../ui/dom.js";

const menu = el("select", { "aria-label": gettext("Layer") });

/** @type {string[]} */
let offered = [];
let opening = "";

/** The layer that the address asks for, if it is offered; else the one that says what the headline says. */
export const currentLayer = () => offered.find((name) => name === linkValue("layer")) ?? opening;

/** Offer the layers that have values under each of these settings. @param {Settings[]} shown */
export function offerLayers(...shown) {
  /** @param {string} needs @param {Settings} settings */
  const has = (needs, settings) =>
    ({ aloft: isAloft(settings), median: settings.error_measure === "median" })[needs] ?? settings[needs];
  const names = Object.keys(LAYERS).filter((name) => {
    const { menu_label, needs } = LAYERS[name];
    return menu_label && (!needs || shown.every((settings) => has(needs, settings)));
  });
  const wanted = shown.some(countsEfficiency) ? "shortfall" : errorLayerOf(shown[0]);
  const before = [...offered, opening].join();
  [offered, opening] = [names, names.includes(wanted) ? wanted : names[0]];
  if ([...offered, opening].join() === before) return;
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
