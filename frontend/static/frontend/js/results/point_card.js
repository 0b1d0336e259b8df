import { distance } from "../format.js";
import { gettext } from "../i18n.js";
import { el, facts, svg } from "../ui/dom.js";
import { pathTable, shiftArrow } from "./paths.js";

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
  const { title, figure, words, facts: rows } = /** @type {Headline} */ (values.shown.values[0]);
  return el(
    "div",
    { class: "point-card" },
    el("p", { class: "muted" }, title),
    el("p", { class: "point-headline" }, el("strong", {}, figure), words && ` ${words}`),
    el("div", { class: "point-details" }, facts(rows), (ellipse || scatter) && scatterPlot(values)),
    pathTable(values, settings),
  );
}
