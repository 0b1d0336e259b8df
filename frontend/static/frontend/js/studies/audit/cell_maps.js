// An audit's figures by cell: a map for each source, such as measured, fitted and assumed, on one scale and in step.
import { send } from "../../api/http.js";
import { boundsAround, cornersOf, placeArea } from "../../geo/longitudes.js";
import { gettext } from "../../i18n.js";
import { createMap, fitTo } from "../../map/create.js";
import { lockTogether } from "../../map/lock.js";
import { RegionLayer } from "../../map/region.js";
import { StationsLayer } from "../../map/stations.js";
import { el, facts, fill } from "../../ui/dom.js";
import { segments } from "../../ui/segments.js";
import { note } from "../../ui/tables.js";

/**
 * @typedef {{label: string, ranks: (number | null)[], texts: string[]}} Source
 * @typedef {{name: string, label: string, classes: {label: string, fill: string}[], sources: Source[]}} CellLayer
 * @typedef {{features: {geometry: Area, properties: {strokes: number}}[], layers: CellLayer[]}} Cells
 */

/** @param {CellLayer} layer */
const keysOf = ({ classes }) =>
  classes.map(({ label, fill: colour }) => {
    const swatch = el("span", { class: "key" });
    swatch.style.background = colour;
    return el("span", {}, swatch, label);
  });

/** @param {string} path of the GeoJSON @param {{stations: Station[], settings: Settings}} request */
export async function cellMaps(path, { stations, settings }) {
  /** @type {Cells} */
  const { features, layers } = await (await send("GET", path)).json();
  if (layers.length === 0) return note(gettext("There are too few strokes for a map."));
  const bounds = boundsAround(features.flatMap(({ geometry }) => cornersOf(geometry)));
  const frames = layers[0].sources.map(({ label }) => ({ label, container: el("div", { class: "map" }) }));
  const keys = el("p", { class: "row wrap keys" });
  let shown = layers[0];
  /** For each map, a shape for each cell. @type {L.Polygon[][]} */
  let shapes = [];

  /** @param {number} cell */
  const card = (cell) =>
    el(
      "div",
      {},
      el("h3", {}, shown.label),
      facts([
        ...shown.sources.map(({ label, texts }) => [label, texts[cell]]),
        [gettext("Strokes"), String(features[cell].properties.strokes)],
      ]),
    );

  /** @param {string} name */
  function show(name) {
    shown = layers.find((layer) => layer.name === name) ?? shown;
    choice.press(shown.name);
    fill(keys, ...keysOf(shown));
    for (const [index, own] of shapes.entries())
      for (const [cell, rank] of shown.sources[index].ranks.entries())
        own[cell].setStyle({ fillColor: shown.classes[rank ?? 0].fill, fillOpacity: rank === null ? 0 : 1 });
  }

  function draw() {
    const maps = frames.map(({ label, container }) => createMap(container, label));
    shapes = maps.map((map) => {
      // The wheel scrolls the page, in which the maps are only a part.
      map.scrollWheelZoom.disable();
      fitTo(map, bounds, 0.03);
      new RegionLayer(map).show({ ...settings, catalogue: null });
      new StationsLayer(map).show(stations);
      const style = { renderer: L.canvas({ pane: "bands" }), stroke: false, interactive: false };
      const own = features.map(({ geometry }) =>
        L.polygon(placeArea(geometry, bounds.getCenter().lng), style).addTo(map),
      );
      map.on("click", ({ latlng }) => {
        const cell = own.findIndex((shape) => shape.getBounds().contains(latlng));
        if (cell >= 0) map.openPopup(card(cell), latlng);
      });
      return own;
    });
    lockTogether(maps);
    show(shown.name);
    element.dataset.drawn = "true";
  }

  const options = layers.map(({ name, label }) => ({ value: name, label }));
  const choice = segments(gettext("Layer"), options, show);
  const figures = frames.map(({ label, container }) => el("figure", {}, el("figcaption", {}, label), container));
  const element = el(
    "div",
    { class: "stack tight cell-maps" },
    choice.element,
    el("div", { class: "frames" }, ...figures),
    keys,
  );
  // A map can be fitted only once it is on the page and has a size.
  const placed = new ResizeObserver(() => {
    if (!element.clientWidth) return;
    placed.disconnect();
    draw();
  });
  placed.observe(element);
  return element;
}
