// A clicked point's shift, and the way from it to each station.
import { fixed, signed } from "../format.js";
import { gettext } from "../i18n.js";
import { el, svg } from "../ui/dom.js";

const PLOT = { width: 150, height: 34 };
const ARROW_PX = 44;

/** @param {PointValues} values */
const shiftOf = ({ shift, bias_km }) => (shift && bias_km ? shift : null);

/** @param {{east_km: number, north_km: number}} shift */
const azimuthOf = ({ east_km, north_km }) => ((Math.atan2(east_km, north_km) * 180) / Math.PI + 360) % 360;

/** From the origin, north up. @param {number} length @param {number} azimuth */
function arrow(length, azimuth) {
  const head = Math.min(7, length / 2);
  const d = `M0 0V${-length}M${-head * 0.6} ${head - length}L0 ${-length}L${head * 0.6} ${head - length}`;
  return svg("g", { class: "shift", transform: `rotate(${azimuth})` }, svg("path", { d }), svg("path", { d }));
}

/** To scale, for the scatter plot. @param {PointValues} values @param {number} pixelsPerKm */
export function shiftArrow(values, pixelsPerKm) {
  const shift = shiftOf(values);
  return shift && arrow(Math.hypot(shift.east_km, shift.north_km) * pixelsPerKm, azimuthOf(shift));
}

/** A shift is far smaller than a pixel of the map, so this shows its direction alone. @param {L.LatLng} at @param {PointValues} values */
export function shiftMarker(at, values) {
  const shift = shiftOf(values);
  if (!shift) return null;
  const html = el(
    "span",
    {},
    svg("svg", { width: 1, height: 1, "aria-hidden": "true" }, arrow(ARROW_PX, azimuthOf(shift))),
  );
  const icon = L.divIcon({ className: "shift-marker", html, iconSize: [0, 0] });
  return L.marker(at, { icon, interactive: false, keyboard: false });
}

/** @param {(number | null)[]} heights @param {(index: number, metres: number) => string} place @param {boolean} filled */
function outline(heights, place, filled) {
  return heights
    .map((metres, index) => {
      if (metres === null) return "";
      const [starts, ends] = [heights[index - 1] == null, heights[index + 1] == null];
      const start = filled ? `M${place(index, 0)}L` : "M";
      return `${starts ? start : "L"}${place(index, metres)}${ends && filled ? `L${place(index, 0)}Z` : ""}`;
    })
    .join("");
}

/** @param {StationPath} path @param {number} topM */
function profilePlot({ name, profile }, topM) {
  if (!profile) return null;
  const { width, height } = PLOT;
  /** @param {number} index @param {number} metres */
  const place = (index, metres) =>
    `${((index * width) / (profile.ground_m.length - 1)).toFixed(1)} ${(height - (metres / topM) * (height - 1)).toFixed(1)}`;
  return svg(
    "svg",
    { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": gettext("The ground from %(name)s", { name }) },
    svg("path", { class: "land", d: outline(profile.ground_m, place, true) }),
    svg("path", { class: "signal", d: outline(profile.signal_m, place, false) }),
  );
}

/** The delay, and its parts where there are several. @param {StationPath} path */
function delayOf(path) {
  const parts = /** @type {[string, number][]} */ ([
    [gettext("terrain"), path.terrain_delay_us],
    [gettext("soil"), path.ground_delay_us],
    [gettext("clock"), path.time_offset_us],
  ]).filter(([, us]) => us);
  const notes = parts.length > 1 ? parts.map(([label, us]) => `${label} ${signed(us, 2)}`) : [];
  if (path.bearing_offset_deg) notes.push(`${gettext("bearing")} ${signed(path.bearing_offset_deg, 1)}°`);
  return [signed(path.delay_us, 2), ...notes.map((note) => el("small", {}, note))];
}

/** Null where every path is plain. @param {PointValues} values @param {Settings} settings */
export function pathTable({ paths = [], stations_in_range }, settings) {
  const [delayed, profiled] = [paths.some((one) => one.delay_us || one.bearing_offset_deg), paths[0]?.profile];
  if (!delayed && !profiled) return null;
  const heights = paths.flatMap(({ profile }) => (profile ? [...profile.ground_m, ...profile.signal_m] : []));
  const topM = Math.max(100, ...heights.map(Number));
  /** @param {StationPath} path */
  function lowest({ lowest_altitude_km: km }) {
    const hidden = Number(km) > settings.source_altitude_km;
    return el("td", { class: hidden ? "bad" : null }, fixed(km, 1), hidden && el("small", {}, gettext("hidden")));
  }
  const rows = paths.map((path) =>
    el(
      "tr",
      {},
      el("th", { scope: "row" }, path.name, el("small", {}, `${fixed(path.distance_km)} km`)),
      profiled && el("td", {}, profilePlot(path, topM)),
      settings.vhf && lowest(path),
      delayed && el("td", {}, ...delayOf(path)),
    ),
  );
  const headings = [
    gettext("Station"),
    profiled && gettext("From it to here, 0 to %(top)s m", { top: fixed(topM) }),
    settings.vhf && gettext("Sees above (km)"),
    delayed && gettext("Delay (µs)"),
  ];
  const head = el("tr", {}, ...headings.map((text) => text && el("th", { scope: "col" }, text)));
  const caption =
    Number(stations_in_range) > paths.length &&
    el("caption", {}, gettext("The nearest %(count)s stations", { count: paths.length }));
  const table = el("table", {}, caption, el("thead", {}, head), el("tbody", {}, ...rows));
  return el(
    "div",
    { class: "paths", tabindex: 0, role: "group", "aria-label": gettext("Paths to the stations") },
    table,
  );
}
