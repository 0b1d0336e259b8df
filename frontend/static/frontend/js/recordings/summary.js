import { fixed, percent } from "../format.js";
import { gettext, ngettext } from "../i18n.js";
import { el } from "../ui/dom.js";
import { note, section, table } from "../ui/tables.js";
import { exactTime, microseconds } from "./times.js";

const MOST_LISTED = 200;

/** @param {Recording} recording @param {Located} located */
export function totalsView({ pulse_count, rejected_rows }, { events, unmatched, calibration, warnings }) {
  /** @param {string} figure @param {string} label */
  const total = (figure, label) => el("div", {}, el("strong", {}, figure), el("small", {}, label));
  return el(
    "div",
    { class: "stack tight" },
    el(
      "div",
      { class: "totals", role: "status" },
      total(fixed(events.length), gettext("strokes located")),
      total(
        percent((pulse_count - unmatched.length) / (pulse_count + rejected_rows || 1)),
        gettext("of the pulses used"),
      ),
      rejected_rows > 0 && total(fixed(rejected_rows), gettext("rows not read, counted as unused")),
      calibration &&
        total(`${microseconds(calibration.timing_error_us)} µs`, gettext("median timing error, after offsets")),
    ),
    ...warnings.map(({ code, message }) => el("p", { class: "callout", "data-code": code }, message)),
  );
}

/** By reason, each with its rows in the file. @param {Located} located */
export function unmatchedView({ unmatched, reasons }) {
  if (unmatched.length === 0) return null;
  const groups = Object.entries(reasons).map(([code, sentence]) => {
    const pulses = unmatched.filter(({ reason }) => reason === code);
    const count = ngettext("%(count)s pulse", "%(count)s pulses", pulses.length);
    const cells = pulses
      .slice(0, MOST_LISTED)
      .map(({ index, row, station, time }) => [String(row ?? index + 1), station, exactTime(time)]);
    return el(
      "details",
      {},
      el("summary", {}, count, el("small", {}, sentence)),
      table(count, [gettext("Row"), gettext("Station"), gettext("Time (UTC)")], cells),
      pulses.length > MOST_LISTED && note(gettext("and %(count)s more", { count: fixed(pulses.length - MOST_LISTED) })),
    );
  });
  return section(gettext("Unmatched pulses"), el("div", {}, ...groups));
}
