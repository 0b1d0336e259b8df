import { distance, fixed, latitude, longitude, percent } from "../format.js";
import { gettext } from "../i18n.js";
import { el, facts, svg } from "../ui/dom.js";
import { pathTable, shiftArrow, shiftFact } from "./paths.js";

const HALF_PX = 62;
const MOST_DOTS = 400;

/** The least of 1, 2, 5, 10 … that holds a length. @param {number} km */
function roundUp(km) {
  const decade = 10 ** Math.floor(Math.log10(km));
  return decade * ([1, 2, 5].find((factor) => factor * decade >= km) ?? 10);
}

/** Errors are too small to see at the scale of a network, so they get a plot of their own. @param {PointValues} values */
function scatterPlot(values) {
  const { ellipse, scatter, shift } = values;
  const reachKm = roundUp(Math.max(scatter?.p95_km ?? 0, ellipse?.semi_major_km ?? 0, 0.001));
  const scale = (HALF_PX - 4) / reachKm;
  const dots = (scatter?.fixes ?? [])
    .slice(0, MOST_DOTS)
    .map((fix) => svg("circle", { class: "fix", cx: fix.east_km * scale, cy: -fix.north_km * scale, r: 1.1 }));
  const viewBox = [-HALF_PX, -HALF_PX, 2 * HALF_PX, 2 * HALF_PX].join(" ");
  const plot = svg(
    "svg",
    { viewBox, role: "img", "aria-label": gettext("Simulated fixes and their ellipse, north up") },
    svg("circle", { class: "axis", r: HALF_PX - 4 }),
    svg("path", { class: "axis", d: `M${-HALF_PX} 0H${HALF_PX}M0 ${-HALF_PX}V${HALF_PX}` }),
    ...dots,
    ellipse &&
      svg("ellipse", {
        rx: ellipse.semi_minor_km * scale,
        ry: ellipse.semi_major_km * scale,
        transform: `translate(${(shift?.east_km ?? 0) * scale} ${-(shift?.north_km ?? 0) * scale}) rotate(${ellipse.azimuth_deg})`,
      }),
    shiftArrow(values, scale),
  );
  const caption = gettext("Ring: %(radius)s", { radius: distance(reachKm) });
  return el("figure", { class: "scatter" }, plot, el("figcaption", {}, caption));
}

/** @param {PointValues} values @param {Settings} settings */
export function pointCard(values, settings) {
  const { ellipse, scatter } = values;
  const located = values.mean_error_km !== null;
  const headline = located
    ? el("p", { class: "point-headline" }, el("strong", {}, distance(values.mean_error_km)), " ", gettext("mean error"))
    : el("p", { class: "point-headline" }, el("strong", {}, gettext("Cannot locate")));
  const rows = facts([
    located && [gettext("RMS error"), distance(values.rms_error_km)],
    shiftFact(values),
    values.vertical_error_km != null && [gettext("RMS vertical error"), distance(values.vertical_error_km)],
    values.lowest_altitude_km != null && [gettext("Lowest altitude seen"), `${fixed(values.lowest_altitude_km, 1)} km`],
    scatter && [gettext("Median error"), distance(scatter.median_km)],
    scatter && [gettext("95th percentile"), distance(scatter.p95_km)],
    ellipse && [gettext("50% ellipse"), `${distance(ellipse.semi_major_km)} × ${distance(ellipse.semi_minor_km)}`],
    ellipse && [gettext("Ellipse azimuth"), `${fixed(ellipse.azimuth_deg)}°`],
    (settings.detection ?? settings.vhf) && [gettext("Detection efficiency"), percent(values.detection_efficiency)],
    [gettext("Strokes located"), percent(values.located_fraction)],
    [gettext("Stations in range"), fixed(values.stations_in_range)],
  ]);
  return el(
    "div",
    { class: "point-card" },
    el("p", { class: "muted" }, `${latitude(values.lat)}  ${longitude(values.lon)}`),
    headline,
    el("div", { class: "point-details" }, rows, (ellipse || scatter) && scatterPlot(values)),
    pathTable(values, settings),
  );
}
