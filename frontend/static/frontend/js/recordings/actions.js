import { gettext } from "../i18n.js";
import { writeStored } from "../state/local.js";
import { MEASURED_KEY } from "../state/storage.js";
import { button, el, icon } from "../ui/dom.js";
import { notify, whileBusy } from "../ui/notices.js";
import { saveFile } from "../ui/save_file.js";
import { note, section } from "../ui/tables.js";
import { strokesCsv } from "./api.js";

/**
 * The workspace opens in a tab of its own, since this page's files would not survive leaving it.
 * @param {Calibration["plan"]} plan @param {string} name @param {string} label @param {string} look
 */
function planLink({ stations, ...settings }, name, label, look) {
  /** @param {Event} event */
  function handOver(event) {
    if (writeStored(MEASURED_KEY, JSON.stringify({ name, stations, settings }))) return;
    event.preventDefault();
    notify(gettext("This browser cannot pass the plan to the workspace. Allow it to store data for this site."), {
      error: true,
    });
  }
  const attributes = { class: look, href: "/?measured", target: "_blank", onclick: handOver };
  return el("a", { ...attributes, onauxclick: handOver }, label);
}

/** @param {Recording} recording */
const shortName = ({ name }) => [...name].slice(0, 80).join("");

/** What the plans assume, and the second of them. @param {Recording} recording @param {Located} located */
export function plansView(recording, { calibration }) {
  if (!calibration) return null;
  const stations = calibration.plan.stations.map((station) => ({ ...station, time_offset_us: null }));
  const name = gettext("Measured from %(file)s, offsets corrected", { file: shortName(recording) });
  const link = planLink({ ...calibration.plan, stations }, name, gettext("Plan with the offsets corrected"), "button");
  return section(
    gettext("Planning with these values"),
    note(calibration.note),
    note(
      gettext(
        "The plan has one receiver for each site, and keeps the offsets as errors that nobody corrects. If your processor will take them off, plan without them.",
      ),
    ),
    el("div", { class: "row" }, link),
  );
}

/** @param {Recording} recording @param {Located} located */
export function actionsFor(recording, { events, calibration }) {
  const download = whileBusy(async () => saveFile(await strokesCsv(recording.body), "strokes.csv"));
  const name = gettext("Measured from %(file)s", { file: shortName(recording) });
  return [
    events.length > 0 && button([icon("download"), gettext("Download the strokes")], download),
    calibration && planLink(calibration.plan, name, gettext("Plan with these values"), "button primary"),
  ];
}
