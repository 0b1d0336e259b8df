// The parts that the three studies' results share.
import { area, change, percent, points } from "../format.js";
import { gettext } from "../i18n.js";
import { el } from "./dom.js";

/** @typedef {import("./dom.js").Child} Child */

/** @param {{coverage: Coverage[]}} figures @param {number} thresholdKm */
export const coverageAt = ({ coverage }, thresholdKm) =>
  coverage.find(({ threshold_km }) => threshold_km === thresholdKm) ?? coverage[0];

/** The area served, marked where the grid cuts it off. @param {Covering} figures @param {number} thresholdKm */
export function served(figures, thresholdKm) {
  const { clipped, region_fraction } = coverageAt(figures, thresholdKm);
  return area(figures.served_km2, clipped && region_fraction === null);
}

/**
 * Each row's first cell is its heading. A heading or a cell that is `false` leaves its column out.
 * @param {string} label
 * @param {Child[]} headings
 * @param {Child[][]} rows
 */
export function table(label, headings, rows) {
  /** @param {Child[]} cells */
  const kept = (cells) => cells.filter((cell) => cell !== false);
  const head = el("tr", {}, ...kept(headings).map((text) => el("th", { scope: "col" }, text)));
  const body = rows.map(([first, ...rest]) =>
    el("tr", {}, el("th", { scope: "row" }, first), ...kept(rest).map((cell) => el("td", {}, cell))),
  );
  const whole = el("table", { class: "data", "aria-label": label }, el("thead", {}, head), el("tbody", {}, ...body));
  return el("div", { class: "scrolls", tabindex: 0 }, whole);
}

/** @param {string} title @param {Child[]} children */
export const section = (title, ...children) => el("div", { class: "stack tight" }, el("h2", {}, title), ...children);

/** @param {string} text */
export const note = (text) => el("p", { class: "muted small" }, text);

/** The share of the region or, without one, the area. @param {Covering} figures @param {number} thresholdKm */
export function coveredText(figures, thresholdKm) {
  const share = coverageAt(figures, thresholdKm).region_fraction;
  return share === null ? `${served(figures, thresholdKm)} km²` : percent(share);
}

/** From one such figure to another, as they are shown. @param {Covering} from @param {Covering} to @param {number} thresholdKm */
export function changeText(from, to, thresholdKm) {
  const [before, after] = [from, to].map((figures) => coverageAt(figures, thresholdKm).region_fraction);
  return before === null || after === null ? `${change(from.served_km2, to.served_km2)} km²` : points(before, after);
}

/** Gains and losses are told in what the study ranks by. @param {number} thresholdKm @param {string} [objective] */
export function measureOf(thresholdKm, objective) {
  const byStrokes = objective === "strokes";
  /** @param {Covering} figures */
  const share = (figures) =>
    coverageAt(figures, thresholdKm)[byStrokes ? "stroke_fraction" : "region_fraction"] ?? null;
  return {
    byStrokes,
    share,
    /** @param {Covering} figures */
    label(figures) {
      if (byStrokes) return gettext("Share of strokes");
      return share(figures) === null ? gettext("Covered area") : gettext("Share of the region");
    },
    /** @param {Covering} figures */
    amount: (figures) => (byStrokes ? (share(figures) ?? 0) : figures.served_km2),
    /** @param {Covering} figures */
    text: (figures) => (byStrokes ? percent(share(figures)) : coveredText(figures, thresholdKm)),
    /** @param {Covering} from @param {Covering} to */
    gain: (from, to) => (byStrokes ? points(share(from) ?? 0, share(to) ?? 0) : changeText(from, to, thresholdKm)),
  };
}
