// A vertical section, drawn as distance against altitude.
import { exact } from "../format.js";
import { gettext } from "../i18n.js";
import { ticksTo } from "../ui/chart.js";
import { svg } from "../ui/dom.js";

const MARGIN = { left: 34, right: 14, top: 20, bottom: 20 };

/** The edges of the cells around evenly spaced centres. @param {number[]} centres */
function edgesOf(centres) {
  const half = (centres[1] - centres[0]) / 2;
  return [centres[0] - half, ...centres.map((centre) => centre + half)];
}

/** @param {number[]} centres @param {number} value */
const nearest = (centres, value) =>
  Math.max(0, Math.min(centres.length - 1, Math.round((value - centres[0]) / (centres[1] - centres[0]))));

/**
 * @param {Section} section
 * @param {number} altitudeKm that of the map, marked by a line
 * @param {number} width
 * @param {number} height
 * @param {(cell: {row: number, column: number} | null) => void} onPoint
 */
export function plotSection(section, altitudeKm, width, height, onPoint) {
  const { distances_km, altitudes_km, values, covered, bands, length_km } = section;
  const [columnEdges, rowEdges] = [edgesOf(distances_km), edgesOf(altitudes_km)];
  const topKm = rowEdges[rowEdges.length - 1];
  const [left, right, top, bottom] = [MARGIN.left, width - MARGIN.right, MARGIN.top, height - MARGIN.bottom];
  const share = (/** @type {number} */ part) => Math.max(0, Math.min(1, part));
  const across = (/** @type {number} */ km) => left + (right - left) * share(km / length_km);
  const up = (/** @type {number} */ km) => bottom - (bottom - top) * share(km / topKm);
  const [xs, ys] = [columnEdges.map(across), rowEdges.map(up)];

  /** @param {number | null} value */
  function paintOf(value) {
    if (value === null) return "url(#hatch-cannot_locate)";
    return (bands.find(({ upper }) => upper === null || value < upper) ?? bands[bands.length - 1]).fill;
  }
  /** One path for each colour. @type {Map<string, string>} */
  const patches = new Map();
  let outline = "";
  for (const [row, cells] of values.entries()) {
    for (const [column, value] of cells.entries()) {
      const [x0, x1, y0, y1, paint] = [xs[column], xs[column + 1], ys[row], ys[row + 1], paintOf(value)];
      patches.set(paint, `${patches.get(paint) ?? ""}M${x0} ${y0}H${x1}V${y1}H${x0}z`);
      if (column > 0 && covered[row][column] !== covered[row][column - 1]) outline += `M${x0} ${y0}V${y1}`;
      if (row > 0 && covered[row][column] !== covered[row - 1][column]) outline += `M${x0} ${y0}H${x1}`;
    }
  }
  /** A line that breaks where there is no value, or it leaves the plot. @param {(number | null)[]} profile */
  function trace(profile) {
    const isShown = (/** @type {number | null | undefined} */ km) => km != null && km <= topKm;
    const steps = profile.map((km, i) =>
      isShown(km) ? `${isShown(profile[i - 1]) ? "L" : "M"}${across(distances_km[i])} ${up(Number(km))}` : "",
    );
    return steps.join("");
  }
  /** @param {string} text @param {number} x @param {number} y @param {string} anchor */
  const write = (text, x, y, anchor) => svg("text", { x, y, "text-anchor": anchor }, text);
  const distanceTicks = ticksTo(length_km, width / 90).filter((km) => km <= length_km);
  const altitudeTicks = ticksTo(topKm, height / 40).filter((km) => km <= topKm);
  const ground = section.ground_km?.map((km, i) => `L${across(distances_km[i])} ${up(km ?? 0)}`).join("");

  /** @param {PointerEvent} event */
  function point({ offsetX, offsetY }) {
    const column = nearest(distances_km, ((offsetX - left) / (right - left)) * length_km);
    onPoint({ column, row: nearest(altitudes_km, ((bottom - offsetY) / (bottom - top)) * topKm) });
  }
  return svg(
    "svg",
    {
      role: "img",
      "aria-label": gettext("%(layer)s by distance and altitude", { layer: section.label }),
      viewBox: `0 0 ${width} ${height}`,
      onpointermove: point,
      onpointerdown: point,
      onpointerleave: () => onPoint(null),
    },
    svg("g", { class: "cells" }, ...[...patches].map(([fill, d]) => svg("path", { d, fill }))),
    svg("path", { class: "covered", d: outline }),
    ground && svg("path", { class: "ground", d: `M${left} ${bottom}${ground}V${bottom}z` }),
    section.lowest_altitude_km && svg("path", { class: "horizon", d: trace(section.lowest_altitude_km) }),
    altitudeKm <= topKm && svg("path", { class: "altitude", d: `M${left} ${up(altitudeKm)}H${right}` }),
    svg("rect", { class: "frame", x: left, y: top, width: right - left, height: bottom - top }),
    ...distanceTicks.map((km) => write(km ? exact(km) : "0 km", across(km), bottom + 15, "middle")),
    ...altitudeTicks.map((km) => write(exact(km), left - 6, up(km) + 4, "end")),
    write(gettext("Altitude (km)"), left + 20, top - 6, "start"),
    svg("g", { class: "ends" }, write("A", left, top - 6, "start"), write("B", right, top - 6, "end")),
  );
}
