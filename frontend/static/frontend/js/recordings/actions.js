import { gettext } from "../i18n.js";
import { downloadButton } from "../results/downloads.js";
import { shareButton } from "../results/share.js";
import { el } from "../ui/dom.js";
import { note, section } from "../ui/tables.js";
import { recordingPath } from "./api.js";

/**
 * The measured network as a plan. Stations that located nothing, or are inactive, are in it but switched off.
 * @param {Recording} recording @param {boolean} corrected whether the processor will take the offsets off
 */
export function measuredPlans({ name, result }, corrected) {
  if (!result?.calibration) return [];
  const { stations, ...settings } = result.calibration.plan;
  const off = result.calibration.left_out.map((station) => ({ ...station, active: false }));
  const file = [...name].slice(0, 80).join("");
  const title = corrected
    ? gettext("Measured from %(file)s, offsets corrected", { file })
    : gettext("Measured from %(file)s", { file });
  const rows = [...stations, ...off].map((station) => (corrected ? { ...station, time_offset_us: null } : station));
  return [{ name: title, stations: rows, settings }];
}

/** What the plans assume, and the second of them. @param {Recording} recording @param {Located} located */
export function plansView({ id }, { calibration }) {
  if (!calibration) return null;
  const href = `/?recording=${id}&corrected`;
  return section(
    gettext("Planning with these values"),
    note(calibration.note),
    note(
      gettext(
        "The plan has one receiver for each site, and keeps the offsets as errors that nobody corrects. If your processor will take them off, plan without them.",
      ),
    ),
    calibration.left_out.length > 0 &&
      note(
        gettext("Switched off in the plan, as they located nothing or are inactive: %(names)s.", {
          names: calibration.left_out.map(({ name }) => name).join(", "),
        }),
      ),
    el("div", { class: "row" }, el("a", { class: "button", href }, gettext("Plan with the offsets corrected"))),
  );
}

/** @param {Recording} recording @param {Located} located */
export function actionsFor(recording, { calibration }) {
  /** @param {string} file @param {string} label @param {string} note */
  const download = (file, label, note) => ({ path: recordingPath(recording.id) + file, label, note });
  const downloads = [
    download("strokes.csv", gettext("Strokes"), gettext("Time, place and ellipse of each")),
    ...(calibration
      ? [download("clocks.csv", gettext("Clocks"), gettext("Each station's offset and timing error"))]
      : []),
    download("unmatched.csv", gettext("Unmatched pulses"), gettext("With the row and the reason of each")),
  ];
  const href = `/?recording=${recording.id}`;
  return [
    shareButton(recording, () => null),
    downloadButton(() => downloads),
    calibration && el("a", { class: "button primary", href }, gettext("Plan with these values")),
  ];
}
