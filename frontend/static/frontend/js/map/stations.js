import { near, toPosition } from "../geo/longitudes.js";
import { el, icon } from "../ui/dom.js";
import { heightLoader, heightText } from "./heights.js";
import { placeNames } from "./station_names.js";

const MOST_LABELLED = 30;
const MOST_FULL_SIZE = 50;
const SMALL_MAP_PX = 420;
const NUDGE_PX = 4;
const PAUSE_MS_A_STATION = 1;
const LONGEST_PAUSE_MS = 500;
/** @type {Record<string, [number, number]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** @typedef {Position & {id?: string, name: string, enabled?: boolean, fixed?: unknown}} Shown */
/**
 * @typedef {object} Editing
 * @property {(id: string, position: Position) => void} onMove many times in one drag
 * @property {() => void} onMoveEnd
 * @property {(id: string, latlng: L.LatLng) => void} onSelect
 * @property {(id: string) => void} onDelete
 */

/** Leaflet places markers with a 3-D transform, which makes each a compositor layer; hundreds of those make a map stutter. */
const FlatMarker = /** @type {typeof L.Marker} */ (
  L.Marker.extend({
    /** @this {L.Marker} @param {L.Point} point */
    _setPos(point) {
      /** @type {any} */ (L.Marker.prototype)._setPos.call(this, point);
      this.getElement()?.style.setProperty("transform", `translate(${point.x}px, ${point.y}px)`);
    },
  })
);

/** Station markers. Only those whose station changed are touched, so a drag among hundreds stays smooth. */
export class StationsLayer {
  /** @type {Map<string, {marker: L.Marker, label: HTMLElement, station?: Shown}>} */
  #entries = new Map();
  /** @type {string | null} */
  #draggedId = null;
  /** @type {string | null} */
  #terrain = null;
  #announced = "";
  #loadHeights = heightLoader(() => this.standOn(this.#terrain));
  #map;
  #editing;

  /** @param {L.Map} map @param {Editing} [editing] left out, the markers are read-only */
  constructor(map, editing) {
    this.#map = map;
    this.#editing = editing;
    map.on("moveend", () => this.#declutter());
    map.on("worldshift", () => {
      for (const [id, { station }] of this.#entries) if (station) this.#update(id, station);
    });
  }

  /** @param {Shown[]} stations */
  show(stations) {
    const byId = new Map(stations.map((station, index) => [station.id ?? String(index), station]));
    for (const [id, { marker }] of this.#entries) {
      if (byId.has(id)) continue;
      marker.remove();
      this.#entries.delete(id);
    }
    for (const [id, station] of byId) {
      if (this.#entries.get(id)?.station !== station) this.#update(id, station);
    }
    this.#declutter();
    this.#loadHeights(this.#terrain, stations);
  }

  /** Show the ground's height after each name. @param {string | null} terrain its id */
  standOn(terrain) {
    this.#terrain = terrain;
    const entries = [...this.#entries.values()];
    for (const { label, station } of entries) if (station) this.#name(label, station);
    this.#declutter();
    this.#loadHeights(
      terrain,
      entries.flatMap(({ station }) => station ?? []),
    );
  }

  /** @param {HTMLElement} label @param {Shown} station */
  #name(label, station) {
    const height = heightText(this.#terrain, station);
    label.replaceChildren(station.name, ...(height ? [el("span", { class: "height" }, height)] : []));
  }

  /** Give a class to these stations and take it from the rest. @param {string} className @param {(string | null)[]} ids */
  mark(className, ids) {
    const wanted = new Set(ids);
    for (const [id, { marker }] of this.#entries) marker.getElement()?.classList.toggle(className, wanted.has(id));
  }

  /** @param {string} id @param {Shown} station */
  #update(id, station) {
    const latlng = L.latLng(station.lat, near(station.lon, this.#map.getCenter().lng));
    const entry = this.#entries.get(id) ?? this.#add(id, latlng);
    entry.station = station;
    this.#name(entry.label, station);
    if (id !== this.#draggedId) entry.marker.setLatLng(latlng);
    const element = /** @type {HTMLElement} */ (entry.marker.getElement());
    element.classList.toggle("off", station.enabled === false);
    element.classList.toggle("neighbour", Boolean(station.fixed));
    element.querySelector("use")?.setAttribute("href", station.fixed ? "#icon-neighbour" : "#icon-station");
    element.title = station.name;
  }

  /** @param {string} id @param {L.LatLng} latlng @returns {{marker: L.Marker, label: HTMLElement, station?: Shown}} */
  #add(id, latlng) {
    const editing = this.#editing;
    const label = el("span", { class: "station-name" });
    const marker = new FlatMarker(latlng, {
      icon: L.divIcon({ className: "station", html: el("span", {}, icon("station"), label), iconSize: [24, 24] }),
      draggable: Boolean(editing),
      keyboard: Boolean(editing),
      bubblingMouseEvents: !editing,
    }).addTo(this.#map);
    if (editing) this.#makeEditable(id, marker, editing);
    const entry = { marker, label };
    this.#entries.set(id, entry);
    return entry;
  }

  /** @param {string} id @param {L.Marker} marker @param {Editing} editing */
  #makeEditable(id, marker, editing) {
    marker.on("dragstart", () => {
      this.#draggedId = id;
    });
    // The marker follows the pointer by itself. Redrawing the rest is slow in a large network, so that is done less often.
    let timer = 0;
    const report = () => {
      timer = 0;
      editing.onMove(id, toPosition(marker.getLatLng()));
    };
    marker.on("drag", () => {
      timer ||= setTimeout(report, Math.min(this.#entries.size * PAUSE_MS_A_STATION, LONGEST_PAUSE_MS));
    });
    marker.on("dragend", () => {
      clearTimeout(timer);
      if (timer) report();
      this.#draggedId = null;
      editing.onMoveEnd();
    });
    marker.on("click", () => editing.onSelect(id, marker.getLatLng()));
    marker.getElement()?.addEventListener("keydown", (event) => {
      if (event.key in ARROWS) {
        const step = L.point(ARROWS[event.key]).multiplyBy(NUDGE_PX * (event.shiftKey ? 5 : 1));
        editing.onMove(id, toPosition(this.#map.unproject(this.#map.project(marker.getLatLng()).add(step))));
        editing.onMoveEnd();
      } else if (event.key === "Delete" || event.key === "Backspace") {
        this.#map.getContainer().focus();
        editing.onDelete(id);
      } else if (event.key === "Enter" || event.key === " ") {
        editing.onSelect(id, marker.getLatLng());
      } else return;
      event.preventDefault();
      event.stopPropagation();
    });
  }

  /** A name is shown only where it has room, and markers shrink where they would hide the map. */
  #declutter() {
    const bounds = this.#map.getBounds();
    const inView = [...this.#entries.values()].filter(({ marker }) => bounds.contains(marker.getLatLng()));
    const labelled = inView.length > MOST_LABELLED ? [] : inView;
    const latlngs = labelled.map(({ marker }) => marker.getLatLng());
    const points = latlngs.map((latlng) => this.#map.latLngToContainerPoint(latlng));
    const places = placeNames(
      points,
      labelled.map(({ label }) => label.textContent ?? ""),
    );
    for (const [index, { label }] of labelled.entries()) {
      label.classList.toggle("cramped", places[index].side === null);
      label.classList.toggle("on-left", places[index].side === "left");
    }
    const { x: width, y: height } = this.#map.getSize();
    const { classList } = this.#map.getContainer();
    classList.toggle("unlabelled", labelled.length === 0);
    classList.toggle("crowded", inView.length > MOST_FULL_SIZE || Math.min(width, height) < SMALL_MAP_PX);
    const spans = places.map((place, index) => ({ ...place, latlng: latlngs[index] }));
    // The base map paints its towns again at each of these.
    if (JSON.stringify(spans) !== this.#announced) this.#map.fire("stationlabels", { spans });
    this.#announced = JSON.stringify(spans);
  }
}
