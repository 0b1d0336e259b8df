import { newestOnly } from "../api/newest.js";
import { distance, fixed, percent, threshold } from "../format.js";
import { near, toPosition } from "../geo/longitudes.js";
import { gettext } from "../i18n.js";
import { pickTwoPoints } from "../map/two_points.js";
import { colourScale } from "../results/legend.js";
import { LAYERS } from "../state/settings_table.js";
import { button, el, fill, icon, iconButton, select } from "../ui/dom.js";
import { failureView } from "../ui/notices.js";
import { plotSection } from "./plot.js";

/** @typedef {import("../api/sections.js").Line} Line */

const SECTION_LAYERS = ["vertical_error_km", "mean_error_km", "detection_efficiency", "stations_in_range"];
const LINE_STYLE = { interactive: false, color: "#16233a", weight: 2.5 };

/** @param {number | null} value @param {string} layer */
function inWords(value, layer) {
  if (value === null) return gettext("Cannot locate");
  const { kind } = LAYERS[layer];
  return kind === "share" ? percent(value) : kind === "count" ? fixed(value) : distance(value);
}

/** A line on the map, whose ends can be dragged, and under the map the section along it. */
export class SectionTool {
  button = button([icon("section"), gettext("Vertical section")], () => this.#pickLine());
  /** @type {Line | null} */
  #line = null;
  /** @type {Section | null} */
  #section = null;
  /** @type {Settings} */
  #settings = {};
  #inTurn = newestOnly();
  #marks = L.layerGroup();
  #path = L.polyline([], LINE_STYLE);
  #cursor = L.circleMarker([0, 0], { ...LINE_STYLE, radius: 5, fillColor: "#fff", fillOpacity: 1 });
  #menu = select(
    SECTION_LAYERS.map((value) => ({ value, label: LAYERS[value].menu_label })),
    SECTION_LAYERS[0],
    () => this.reload(),
  );
  #reading = el("span", { class: "grow muted small" });
  #plot = el("div", { class: "section-plot" });
  #key = el("div", { class: "section-key" });
  #panel = el(
    "section",
    { class: "section", hidden: true, "aria-label": gettext("Vertical section") },
    el(
      "div",
      { class: "row" },
      el("h3", {}, gettext("Vertical section")),
      this.#menu,
      this.#reading,
      iconButton("close", gettext("Close the section"), () => [this.close(), this.button.focus()]),
    ),
    this.#plot,
    this.#key,
  );
  #map;
  #fetch;

  /** @param {L.Map} map @param {(line: Line, layer: string) => Promise<Section>} fetch */
  constructor(map, fetch) {
    this.#map = map;
    this.#fetch = fetch;
    this.#menu.setAttribute("aria-label", gettext("Layer of the section"));
    map.addLayer(this.#marks).getContainer().after(this.#panel);
    new ResizeObserver(() => this.#draw()).observe(this.#plot);
  }

  /** @param {Settings} settings those that the section is of; it closes for ground strokes */
  follow(settings) {
    this.#settings = settings;
    // Without a model of what is heard, the efficiency would read as 100% wherever stations are in range.
    const efficiency = this.#menu.options[SECTION_LAYERS.indexOf("detection_efficiency")];
    efficiency.hidden = efficiency.disabled = !(settings.vhf ?? settings.detection);
    if (efficiency.selected && efficiency.disabled) this.#menu.selectedIndex = 0;
    if (settings.source_altitude_km == null) this.close();
    else this.#draw();
  }

  reload() {
    const line = this.#line;
    if (!line) return;
    this.#panel.setAttribute("aria-busy", "true");
    this.#inTurn(async () => {
      const reply = await this.#fetch(line, this.#menu.value).catch((error) => ({ error }));
      if (!this.#line) return;
      this.#section = "error" in reply ? null : reply;
      if ("error" in reply) {
        fill(
          this.#plot,
          failureView(reply.error, () => this.reload()),
        );
        fill(this.#key);
      } else this.#draw();
      if (line === this.#line) this.#panel.setAttribute("aria-busy", "false");
    });
  }

  async #pickLine() {
    const ends = await pickTwoPoints(this.#map, "line", gettext("Drag a line across the network"));
    if (!ends) return;
    this.close();
    const markers = ends.map((latlng, index) => {
      const label = L.divIcon({ className: "section-end", html: el("span", {}, "AB"[index]), iconSize: [22, 22] });
      return L.marker(latlng, { icon: label, draggable: true, keyboard: false, zIndexOffset: 1000 });
    });
    const moved = () => {
      const [start, end] = markers.map((marker) => marker.getLatLng());
      this.#path.setLatLngs([start, end]);
      this.#line = { start: toPosition(start), end: toPosition(end) };
      this.reload();
    };
    for (const marker of markers) this.#marks.addLayer(marker.on("drag", moved));
    this.#marks.addLayer(this.#path);
    fill(this.#plot, el("p", { class: "muted" }, gettext("Loading…")));
    this.#panel.hidden = false;
    moved();
    this.#map.invalidateSize({ animate: false });
    const bounds = L.latLngBounds(ends).pad(0.1);
    if (!this.#map.getBounds().contains(bounds)) this.#map.fitBounds(bounds, { animate: false });
  }

  close() {
    [this.#line, this.#section, this.#panel.hidden] = [null, null, true];
    this.#marks.clearLayers();
  }

  #draw() {
    const section = this.#section;
    const { clientWidth, clientHeight } = this.#plot;
    if (!section || !clientWidth) return;
    const altitudeKm = Number(this.#settings.source_altitude_km);
    fill(
      this.#plot,
      plotSection(section, altitudeKm, clientWidth, clientHeight, (cell) => this.#point(cell)),
    );
    /** @param {string} mark @param {string} label */
    const key = (mark, label) =>
      el("span", { class: "legend-key" }, el("span", { class: `legend-line ${mark}` }), label);
    const [firstKm] = this.#settings.thresholds_km ?? [];
    fill(
      this.#key,
      el("div", { class: "legend" }, ...colourScale({ ...section, legend: section.bands }, ["cannot_locate"])),
      el(
        "div",
        { class: "small" },
        key("covered", gettext("Covered to within %(error)s", { error: threshold(firstKm) })),
        key("altitude", gettext("Altitude of the map")),
        section.lowest_altitude_km && key("horizon", LAYERS.lowest_altitude_km.menu_label),
      ),
    );
    this.#point(null);
  }

  /** @param {{row: number, column: number} | null} cell */
  #point(cell) {
    const section = this.#section;
    this.#marks.removeLayer(this.#cursor);
    this.#reading.textContent = gettext("A quick estimate. Point at it to read values.");
    if (!section || !cell) return;
    const { row, column } = cell;
    this.#reading.textContent = gettext("%(distance)s km from A, %(altitude)s km up: %(value)s", {
      distance: fixed(section.distances_km[column], section.length_km < 100 ? 1 : 0),
      altitude: fixed(section.altitudes_km[row], 2),
      value: inWords(section.values[row][column], section.layer),
    });
    const latlng = L.latLng(section.lats[column], near(section.lons[column], this.#map.getCenter().lng));
    this.#marks.addLayer(this.#cursor.setLatLng(latlng));
  }
}
