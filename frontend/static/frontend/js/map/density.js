// A catalogue's strokes per km² on a map, as dots whose size gives their cell's class.

import { request } from "../api/http.js";
import { exact } from "../format.js";
import { near } from "../geo/longitudes.js";
import { gettext } from "../i18n.js";
import { linkValue, updateLink } from "../state/link.js";
import { debounced } from "../state/timing.js";
import { checkbox, el, fill, svg } from "../ui/dom.js";
import { addCanvas } from "./canvas_layer.js";

const INK = "#1d1145";
const SETTLE_MS = 150;
const WIDEST_DOT_PX = 15;
const toggles = new EventTarget();

const isShown = () => linkValue("strokes") !== "0";

/** @param {string[] | null} period */
export const periodOf = (period) => period && [...new Set(period)].join(" – ");

/** As a share of the widest. @param {number} rank @param {number} classes */
const widthOf = (rank, classes) => 0.2 + (0.8 * rank) / Math.max(classes - 1, 1);

/** @type {{key: string, reply: Promise<Density | null>} | null} */
let latest = null;

/** Maps that move together ask once. @param {string} id @param {L.LatLngBounds} view */
function densityIn(id, view) {
  const whole = view.getEast() - view.getWest() >= 359;
  const sides = {
    south: Math.max(view.getSouth(), -90),
    north: Math.min(view.getNorth(), 90),
    west: whole ? -180 : near(view.getWest(), 0),
    east: whole ? 180 : near(view.getEast(), 0),
  };
  const query = Object.fromEntries(Object.entries(sides).map(([side, degrees]) => [side, degrees.toFixed(3)]));
  const key = JSON.stringify([id, query]);
  // A catalogue that has gone is reported where the plan names it.
  if (latest?.key !== key)
    latest = { key, reply: request("GET", `catalogues/${id}/density/`, { query }).catch(() => null) };
  return latest.reply;
}

/** The dots of the highest class fill their cells. @param {L.Map} map @param {Density} density */
function widestPx(map, { grid }) {
  const centre = map.getCenter();
  const cellPx = map.project([centre.lat, centre.lng + grid.step_deg]).x - map.project(centre).x;
  return Math.min(Math.max(cellPx, 3), WIDEST_DOT_PX);
}

/** @param {Density} density @param {number} widest in pixels */
function keyOf({ name, period, levels }, widest) {
  const toggle = checkbox(gettext("Strokes per km²"), { checked: isShown() });
  toggle.element.title = name;
  toggle.input.addEventListener("change", () => {
    updateLink({ strokes: toggle.input.checked ? null : "0" });
    toggles.dispatchEvent(new Event("change"));
  });
  const classes = (levels.length > 0 ? [0, ...levels] : []).map((level, rank) => {
    const r = (widthOf(rank, levels.length + 1) * widest) / 2;
    const dot = svg("svg", { viewBox: "-8 -8 16 16", "aria-hidden": "true" }, svg("circle", { r, fill: INK }));
    return el("li", { class: "row" }, dot, rank ? `≥ ${exact(level)}` : `< ${exact(levels[0])}`);
  });
  return [
    toggle.element,
    isShown() && classes.length > 0 && el("ol", {}, ...classes),
    isShown() && period && el("small", {}, periodOf(period)),
  ];
}

export class DensityLayer {
  /** @type {string | null} */
  #id = null;
  /** @type {Density | null} */
  #density = null;
  #key = el("div", { class: "density-key floating", hidden: true });
  #map;
  #repaint;

  /** @param {L.Map} map */
  constructor(map) {
    this.#map = map;
    // The bands are opaque, so that they match their legend. Multiplying shows the dots as if beneath them.
    Object.assign(map.createPane("density").style, { zIndex: "310", mixBlendMode: "multiply", pointerEvents: "none" });
    this.#repaint = addCanvas(map, "density", (context) => this.#paint(context));
    const control = new L.Control({ position: "bottomright" });
    control.onAdd = () => this.#key;
    control.addTo(map);
    L.DomEvent.disableClickPropagation(this.#key);
    map.on("moveend", () => this.#loadSoon());
    const redraw = () => this.#draw();
    toggles.addEventListener("change", redraw);
    map.on("unload", () => {
      this.#id = null;
      toggles.removeEventListener("change", redraw);
    });
  }

  /** @param {string | null | undefined} id */
  show(id) {
    if ((id ?? null) === this.#id) return;
    [this.#id, this.#density] = [id ?? null, null];
    this.#draw();
    this.#loadSoon();
  }

  #loadSoon = debounced(SETTLE_MS, async (isLatest) => {
    const density = this.#id && (await densityIn(this.#id, this.#map.getBounds()));
    if (!density || !this.#id || !isLatest()) return;
    this.#density = density;
    this.#draw();
  });

  #draw() {
    const focused = this.#key.contains(document.activeElement);
    this.#key.hidden = !this.#density;
    fill(this.#key, ...(this.#density ? keyOf(this.#density, widestPx(this.#map, this.#density)) : []));
    if (focused) this.#key.querySelector("input")?.focus();
    this.#map.getContainer().dataset.density = this.#density && isShown() ? "shown" : "none";
    this.#repaint();
  }

  /** Each dot is projected by itself, so it lies right on a Mercator map and on shifted tiles. @param {CanvasRenderingContext2D} context */
  #paint(context) {
    if (!this.#density || !isShown()) return;
    const { grid, columns, cells, strokes_per_km2, levels } = this.#density;
    const [map, step] = [this.#map, grid.step_deg];
    const centre = map.getCenter();
    const widest = widestPx(map, this.#density);
    context.beginPath();
    for (const [index, cell] of cells.entries()) {
      const lon = near(grid.west + (cell % columns) * step, centre.lng);
      const { x, y } = map.latLngToContainerPoint([grid.south + Math.floor(cell / columns) * step, lon]);
      const rank = levels.filter((level) => strokes_per_km2[index] >= level).length;
      const radius = (widthOf(rank, levels.length + 1) * widest) / 2;
      context.moveTo(x + radius, y);
      context.arc(x, y, radius, 0, 2 * Math.PI);
    }
    Object.assign(context, { fillStyle: INK, globalAlpha: 0.6 });
    context.fill();
  }
}
