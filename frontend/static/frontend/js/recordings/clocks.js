// The stations side by side, worst first, and the chosen one against distance.
import { fixed, percent, signed } from "../format.js";
import { gettext } from "../i18n.js";
import { lineChart } from "../ui/chart.js";
import { button, el, fill, svg } from "../ui/dom.js";
import { section, table } from "../ui/tables.js";
import { hearingOf, sharesByDistance } from "./hearing.js";
import { microseconds } from "./times.js";

/** @typedef {import("./hearing.js").Hearing} Hearing */

const MOST_DOTS = 600;

/** @template T @param {T[]} items */
const some = (items) => items.filter((_, index) => index % Math.ceil(items.length / MOST_DOTS) === 0);

/** @param {Hearing} row @param {number} widestUs @param {number} decimals */
function offsetCell({ offsetUs, offsetErrorUs }, widestUs, decimals) {
  if (offsetUs === null) return "–";
  const length = (50 * offsetUs) / widestUs;
  const bar = svg(
    "svg",
    { class: "offset-bar", viewBox: "-50 0 100 10", preserveAspectRatio: "none", "aria-hidden": "true" },
    svg("rect", { x: -0.5, width: 1, height: 10 }),
    svg("rect", { class: "offset", x: Math.min(length, 0), y: 2, width: Math.abs(length), height: 6 }),
  );
  const error = offsetErrorUs !== null && el("span", { class: "muted" }, ` ± ${fixed(offsetErrorUs, decimals)}`);
  return el("span", {}, signed(offsetUs, decimals).replace("±", ""), error, bar);
}

/** @param {Hearing} row @param {Hearing[]} rows @param {(rows: Hearing[]) => ReturnType<typeof sharesByDistance>} shares */
function charts(row, rows, shares) {
  const { name } = row.station;
  /** @param {Hearing["heard"]} heard */
  const dots = (heard) => some(heard).map(({ km, us }) => ({ x: km, y: us, title: `${microseconds(us)} µs` }));
  /** @param {Hearing[]} whose */
  const line = (whose) =>
    shares(whose).map(({ km, heard, chances }) => ({
      x: km,
      y: (100 * heard) / chances,
      title: `${fixed(heard)} / ${fixed(chances)}`,
    }));
  const xLabel = gettext("Distance from the stroke (km)");
  const others = rows.flatMap((other) => (other === row ? [] : other.heard));
  return [
    el("h3", {}, gettext("%(name)s against distance", { name })),
    lineChart({
      label: gettext("Residuals against distance"),
      xLabel,
      yLabel: gettext("Residual with the offset left in (µs; positive is late)"),
      series: [
        { label: name, points: dots(row.heard), loose: true },
        { label: gettext("Other stations"), points: dots(others), loose: true, faint: true },
      ],
    }),
    lineChart({
      label: gettext("Share of strokes against distance"),
      xLabel,
      yLabel: gettext("Share of the located strokes that it joined (%)"),
      series: [
        { label: name, points: line([row]) },
        { label: gettext("All stations"), points: line(rows), faint: true },
      ],
    }),
  ];
}

/** @param {Station[]} stations @param {Located} located @param {(name: string) => void} onChoose */
export function clocksView(stations, located, onChoose) {
  const { events, calibration } = located;
  if (events.length === 0) return null;
  const size = (/** @type {Hearing} */ { offsetUs }) => Math.abs(offsetUs ?? 0);
  // Uncalibrated, a bad clock shows by the pulses that it loses.
  const lost = (/** @type {Hearing} */ { unmatched, heard }) => (calibration ? 0 : Number(unmatched > heard.length));
  const rows = hearingOf(stations, located).sort(
    (a, b) => Number(b.suspect) - Number(a.suspect) || lost(b) - lost(a) || size(b) - size(a),
  );
  const usualUs = calibration?.timing_error_us ?? Math.max(...rows.map(({ scatterUs }) => scatterUs ?? 0), 0.01);
  const widestUs = Math.max(3 * usualUs, ...rows.map(size));
  const decimals = Math.max(0, Math.min(3, 1 - Math.floor(Math.log10(usualUs))));
  const farthestKm = rows.flatMap(({ heard }) => heard).reduce((most, { km }) => Math.max(most, km), 1);
  const overall = sharesByDistance(rows, events, farthestKm);
  const detail = el("div", { class: "stack tight" });
  const choosers = rows.map((row) => button(row.station.name, () => choose(row)));

  /** @param {Hearing} row */
  function choose(row) {
    for (const [index, chooser] of choosers.entries())
      chooser.setAttribute("aria-pressed", String(rows[index] === row));
    fill(
      detail,
      ...charts(row, rows, (whose) => (whose === rows ? overall : sharesByDistance(whose, events, farthestKm))),
    );
    onChoose(row.station.name);
  }
  choose(rows[0]);

  const headings = [
    gettext("Station"),
    calibration ? gettext("Clock offset (µs)") : gettext("Mean residual (µs)"),
    calibration ? gettext("Timing error (µs)") : gettext("Scatter (µs)"),
    gettext("Strokes joined"),
    gettext("Unmatched pulses"),
  ];
  const cells = rows.map((row, index) => [
    el("span", {}, choosers[index], (row.suspect || lost(row) > 0) && el("span", { class: "badge" }, gettext("check"))),
    offsetCell(row, widestUs, decimals),
    fixed(row.scatterUs, decimals),
    percent(row.heard.length / events.length),
    fixed(row.unmatched),
  ]);
  const title = gettext("%(count)s stations, the most doubtful first", { count: fixed(rows.length) });
  return section(title, table(gettext("Stations"), headings, cells), detail);
}
