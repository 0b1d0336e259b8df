// Located strokes on the map, on one canvas, since there may be tens of thousands.
import { distance, fixed, latitude, longitude } from "../format.js";
import { boundsAround, near } from "../geo/longitudes.js";
import { gettext } from "../i18n.js";
import { addCanvas } from "../map/canvas_layer.js";
import { fitTo } from "../map/create.js";
import { button, el, facts, fill, icon } from "../ui/dom.js";
import { segments } from "../ui/segments.js";
import { exactTime, microseconds, millisecondsOf } from "./times.js";

const RAMP = ["#2c0b73", "#5b0fa0", "#8b1aa1", "#b42e8d", "#d54f6c", "#ec744b", "#f79b2b"];
const KM_PER_DEGREE = 111.195;
const DOT_PX = 3.5;
const REACH_PX = 12;

/** @param {Stroke} stroke */
function card(stroke) {
  const { ellipse, altitude_km, vertical_error_km } = stroke;
  const doubts = [
    stroke.poor_fit && gettext("Its pulses fit poorly, so the ellipse is too small."),
    stroke.candidates.length > 0 && gettext("A second place, shown as a ring, fits about as well."),
    stroke.degrees_of_freedom === 0 && gettext("No spare pulse has checked this position."),
  ];
  return el(
    "div",
    { class: "stack tight" },
    el("strong", {}, `${exactTime(stroke.time)} UTC`),
    facts([
      [gettext("Position"), `${latitude(stroke.lat)} ${longitude(stroke.lon)}`],
      altitude_km !== null && [gettext("Altitude"), `${fixed(altitude_km, 2)} km ± ${distance(vertical_error_km)}`],
      [gettext("50% ellipse, semi-axes"), `${distance(ellipse.semi_major_km)} × ${distance(ellipse.semi_minor_km)}`],
      [gettext("Stations"), fixed(stroke.residuals.length)],
      [gettext("RMS residual"), `${microseconds(stroke.rms_residual_us)} µs`],
    ]),
    ...doubts.map((text) => text && el("p", { class: "callout" }, text)),
  );
}

export class StrokesLayer {
  /** @type {{stroke: Stroke, ms: number, shade: number}[]} */
  #marks = [];
  /** @type {Map<string, Station>} */
  #stations = new Map();
  /** @type {Stroke | null} */
  #picked = null;
  #span = [-Infinity, Infinity];
  #map;
  #legend;
  #tools;
  #repaint;

  /** @param {L.Map} map @param {HTMLElement} legend @param {HTMLElement} tools */
  constructor(map, legend, tools) {
    this.#map = map;
    this.#legend = legend;
    this.#tools = tools;
    // Above the markers: a storm over a station matters more here than the station.
    map.createPane("strokes").style.cssText = "z-index: 620; pointer-events: none";
    this.#repaint = addCanvas(map, "strokes", (context) => this.#paint(context));
    map.on("click", ({ latlng }) => this.#pick(latlng));
    map.on("popupclose", () => {
      this.#picked = null;
      this.#repaint();
    });
  }

  /** @param {Stroke[]} strokes in order of time @param {Station[]} stations */
  show(strokes, stations) {
    this.#map.closePopup();
    this.#marks = strokes.map((stroke) => ({ stroke, ms: millisecondsOf(stroke.time), shade: 0 }));
    this.#stations = new Map(stations.map((station) => [station.name.trim(), station]));
    this.#legend.hidden = strokes.length === 0;
    fill(this.#tools);
    this.#repaint();
    if (strokes.length === 0) return;
    const options = [
      { value: "time", label: gettext("Time") },
      { value: "altitude", label: gettext("Altitude") },
    ];
    const choice = segments(gettext("Colour by"), options, (value) => [choice.press(value), this.#colour(value)]);
    const zoom = button([icon("fit"), gettext("Zoom to the strokes")], () => this.#zoom(), { class: "floating" });
    fill(this.#tools, zoom, strokes[0].altitude_km !== null && choice.element);
    choice.press("time");
    this.#colour("time");
  }

  /** @param {number} fromMs @param {number} toMs */
  showBetween(fromMs, toMs) {
    this.#span = [fromMs, toMs];
    this.#repaint();
  }

  get #shown() {
    return this.#marks.filter(({ ms }) => ms >= this.#span[0] && ms <= this.#span[1]);
  }

  #zoom() {
    const places = this.#shown.map(({ stroke }) => stroke);
    if (places.length > 0) fitTo(this.#map, boundsAround(places), 0.15);
  }

  /** @param {string} by */
  #colour(by) {
    const values = this.#marks.map(({ stroke, ms }) => (by === "time" ? ms : (stroke.altitude_km ?? 0)));
    const sorted = [...values].sort((a, b) => a - b);
    // A few wild altitudes must not use up the scale.
    const spare = by === "time" ? 0 : Math.floor(sorted.length / 50);
    const ends = [sorted[spare], sorted[sorted.length - 1 - spare]];
    for (const [index, mark] of this.#marks.entries()) {
      const share = (values[index] - ends[0]) / (ends[1] - ends[0] || 1);
      mark.shade = Math.max(0, Math.min(Math.floor(share * RAMP.length), RAMP.length - 1));
    }
    const ramp = el("div", { class: "ramp" });
    ramp.style.background = `linear-gradient(to right, ${RAMP})`;
    // One flash lasts under a second, so a short recording's ends need their milliseconds.
    const time = (/** @type {number} */ ms) =>
      new Date(ms).toISOString().slice(11, ends[1] - ends[0] < 60000 ? 23 : 19);
    const labels = ends.map((end) => (by === "time" ? time(end) : fixed(end, 1)));
    fill(
      this.#legend,
      el("strong", {}, by === "time" ? gettext("Time of the stroke (UTC)") : gettext("Altitude (km)")),
      ramp,
      el("div", { class: "row spread" }, ...labels.map((text) => el("span", {}, text))),
      el("small", {}, gettext("An ellipse holds its stroke half of the time. Click a stroke for its figures.")),
    );
    this.#repaint();
  }

  /** @param {Position} position @param {number} middleLon */
  #pixel({ lat, lon }, middleLon) {
    return this.#map.latLngToContainerPoint([lat, near(lon, middleLon)]);
  }

  /** @param {L.LatLng} latlng */
  #pick(latlng) {
    const clicked = this.#map.latLngToContainerPoint(latlng);
    let [best, least] = [/** @type {Stroke | null} */ (null), REACH_PX];
    for (const { stroke } of this.#shown) {
      const apart = this.#pixel(stroke, latlng.lng).distanceTo(clicked);
      if (apart <= least) [best, least] = [stroke, apart];
    }
    if (!best) return;
    this.#map.openPopup(card(best), [best.lat, near(best.lon, latlng.lng)], { minWidth: 270 });
    this.#picked = best;
    this.#repaint();
  }

  /** @param {CanvasRenderingContext2D} context */
  #paint(context) {
    const middleLon = this.#map.getCenter().lng;
    const size = this.#map.getSize();
    const pxPerDegree = (256 * 2 ** this.#map.getZoom()) / 360;
    if (this.#picked) this.#paintRays(context, this.#picked, middleLon);
    for (const { stroke, shade } of this.#shown) {
      context.fillStyle = context.strokeStyle = RAMP[shade];
      for (const [rank, place] of [stroke, ...stroke.candidates.slice(1)].entries()) {
        const { x, y } = this.#pixel(place, middleLon);
        const pxPerKm = pxPerDegree / KM_PER_DEGREE / Math.cos((place.lat * Math.PI) / 180);
        const { semi_major_km, semi_minor_km, azimuth_deg } = place.ellipse;
        const reach = Math.max(semi_major_km * pxPerKm, DOT_PX);
        if (x < -reach || y < -reach || x > size.x + reach || y > size.y + reach) continue;
        if (reach > DOT_PX) {
          context.beginPath();
          context.ellipse(x, y, semi_minor_km * pxPerKm, reach, (azimuth_deg * Math.PI) / 180, 0, 2 * Math.PI);
          context.stroke();
        }
        context.beginPath();
        context.arc(x, y, DOT_PX, 0, 2 * Math.PI);
        if (rank) context.stroke();
        else context.fill();
      }
    }
  }

  /** Lines to the stations that heard it. @param {CanvasRenderingContext2D} context @param {Stroke} stroke @param {number} middleLon */
  #paintRays(context, stroke, middleLon) {
    const from = this.#pixel(stroke, middleLon);
    context.beginPath();
    for (const { station } of stroke.residuals) {
      const to = this.#pixel(this.#stations.get(station.trim()) ?? stroke, middleLon);
      context.moveTo(from.x, from.y);
      context.lineTo(to.x, to.y);
    }
    context.strokeStyle = "#16233a55";
    context.stroke();
  }
}
