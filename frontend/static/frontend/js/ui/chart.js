// A line chart. A table beside it always has the same figures, for those who cannot see it.
import { exact } from "../format.js";
import { el, fill, svg } from "./dom.js";

/** Told apart by dashes as well as by colour. */
const LOOKS = ["#1f5fd6", "#c2410c", "#0a6b4a", "#7a3fc0", "#16233a"].map((stroke, index) => ({
  stroke,
  "stroke-width": 2,
  "stroke-dasharray": ["none", "7 4", "2 3", "10 3 2 3", "4 6"][index],
}));
const FAINT = { stroke: "#9aa5b8", "stroke-width": 2, "stroke-dasharray": "7 4" };
const MOST_DOTS = 40;

/**
 * A `loose` series is dots with no line. A `faint` one is the background of the others.
 * @typedef {{label: string, points: {x: number, y: number, title: string}[], loose?: boolean, faint?: boolean}} Series
 */
/** @typedef {{label: string, xLabel: string, yLabel: string, series: Series[], wholeX?: boolean}} Chart */

/** Round values from zero up to at least `most`. @param {number} most @param {number} wanted */
export function ticksTo(most, wanted, leastStep = 0) {
  const rough = Math.max((most || 1) / Math.max(wanted, 2), leastStep);
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * ([1, 2, 5].find((size) => size * decade >= rough) ?? 10);
  return Array.from({ length: Math.ceil((most || 1) / step - 1e-9) + 1 }, (_, index) => index * step);
}

/** As `ticksTo`, and below zero too where values are. @param {number[]} values @param {number} wanted */
function ticksAcross(values, wanted) {
  const [least, most] = [Math.min(0, ...values), Math.max(0, ...values)];
  const [, step] = ticksTo(most - least, wanted);
  const [first, last] = [Math.floor(least / step), Math.ceil((most || (least ? 0 : 1)) / step - 1e-9)];
  return Array.from({ length: last - first + 1 }, (_, index) => (first + index) * step);
}

/** @param {Series} series @param {number} index */
const lookOf = ({ faint }, index) => (faint ? FAINT : LOOKS[index % LOOKS.length]);

/** @param {Chart} chart @param {number} width @param {number} height */
function draw({ label, xLabel, yLabel, series, wholeX }, width, height) {
  const all = series.flatMap(({ points }) => points);
  const xTicks = ticksTo(Math.max(...all.map(({ x }) => x)), width / (wholeX ? 40 : 90), wholeX ? 1 : 0);
  const yTicks = ticksAcross(
    all.map(({ y }) => y),
    height / (height > 400 ? 70 : 40),
  );
  const [xMost, yMost] = [xTicks[xTicks.length - 1], yTicks[yTicks.length - 1]];
  const left = 14 + 8 * Math.max(...yTicks.map((tick) => exact(tick).length));
  const [right, top, bottom] = [width - 18, 32, height - 44];
  const across = (/** @type {number} */ x) => left + ((right - left) * x) / xMost;
  const up = (/** @type {number} */ y) => bottom + ((top - bottom) * (y - yTicks[0])) / (yMost - yTicks[0]);
  /** @param {string} text @param {number} x @param {number} y @param {string} anchor */
  const write = (text, x, y, anchor) => svg("text", { x, y, "text-anchor": anchor }, text);

  const rules = yTicks.flatMap((y) => [
    svg("line", { class: y ? "rule" : "axis", x1: left, x2: right, y1: up(y), y2: up(y) }),
    write(exact(y), left - 8, up(y) + 4, "end"),
  ]);
  const marks = xTicks.flatMap((x) => [
    svg("line", { class: "axis", x1: across(x), x2: across(x), y1: bottom, y2: bottom + 4 }),
    write(exact(x), across(x), bottom + 19, "middle"),
  ]);
  const lines = series.map((one, index) => {
    const { points, loose, faint } = one;
    const look = lookOf(one, index);
    const r = loose ? (faint ? 1.5 : 2.5) : 4;
    const dots = (points.length > MOST_DOTS && !loose ? [] : points).map(({ x, y, title }) =>
      svg("circle", { cx: across(x), cy: up(y), r, fill: look.stroke }, svg("title", {}, title)),
    );
    const path = points.map(({ x, y }) => `${across(x)},${up(y)}`).join(" ");
    return svg("g", { class: "series" }, !loose && svg("polyline", { points: path, fill: "none", ...look }), ...dots);
  });
  const faintFirst = [true, false].flatMap((faint) => lines.filter((_, index) => !series[index].faint !== faint));
  const titles = [write(yLabel, 0, 14, "start"), write(xLabel, (left + right) / 2, height - 5, "middle")];
  const frame = { role: "img", "aria-label": label, viewBox: `0 0 ${width} ${height}` };
  return svg("svg", frame, ...rules, ...marks, ...titles, ...faintFirst);
}

/** Drawn again at each size, so that its text stays readable on a phone. @param {Chart} chart */
export function lineChart(chart) {
  const plot = el("div", { class: "chart" }, svg("svg"));
  new ResizeObserver(() => plot.clientWidth && fill(plot, draw(chart, plot.clientWidth, plot.clientHeight))).observe(
    plot,
  );
  const keys = chart.series.map((series, index) => {
    const look = lookOf(series, index);
    const line = series.loose
      ? svg("circle", { cx: "70%", cy: "50%", r: 3, fill: look.stroke })
      : svg("line", { x1: 0, x2: "100%", y1: "50%", y2: "50%", ...look });
    return el("span", {}, svg("svg", { class: "series-key", "aria-hidden": "true" }, line), series.label);
  });
  return el("figure", { class: "stack tight" }, plot, el("figcaption", { class: "row wrap keys" }, ...keys));
}

/** A table as a chart: its first column runs across, and each other is a line. @param {string} label @param {Part[]} parts one table, whose title names the y axis */
export function tableChart(label, parts) {
  const { title, header, rows } = /** @type {FigureTable} */ (parts[0]);
  const series = header.slice(1).map((name, column) => ({
    label: name,
    points: rows.flatMap(([x, ...ys]) => {
      const { value, text } = ys[column];
      return value == null ? [] : [{ x: x.value ?? 0, y: value, title: `${x.text}: ${text}` }];
    }),
  }));
  const wholeX = rows.every(([x]) => Number.isInteger(x.value) && Number(x.value) < 100);
  return lineChart({ label, xLabel: header[0], yLabel: title, series, wholeX });
}
