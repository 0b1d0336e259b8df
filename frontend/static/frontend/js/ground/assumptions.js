import { gettext } from "../i18n.js";
import { isAloft } from "../state/settings_table.js";
import { el } from "../ui/dom.js";

/** Whether signals arrive late or turned in a way that the solver does not know. @param {Settings} settings @param {Station[]} stations */
export function isBiased(settings, stations) {
  const rows = /** @type {Record<string, any>[]} */ (stations);
  const ground = !isAloft(settings) && (settings.terrain || settings.conductivity_s_per_m);
  return Boolean(ground || rows.some((row) => row.time_offset_us || row.bearing_offset_deg));
}

/** For the line beside a figure. @param {Settings} settings @param {Station[]} stations */
export const biasCaveat = (settings, stations) =>
  isBiased(settings, stations) && gettext("Delays and offsets uncorrected; not checked by measurement");

/** @param {Settings} settings */
function groundSentences(settings) {
  const { terrain, conductivity_s_per_m: conductivity, vhf } = settings;
  if (isAloft(settings)) {
    if (!vhf) return [gettext("Signals from aloft run straight, and nothing hides them.")];
    return terrain
      ? [
          gettext(
            "The terrain hides sources from a station; no signal bends over a ridge. No measurement has checked these shadows.",
          ),
        ]
      : [gettext("Only the horizon of a smooth Earth hides sources. Terrain is not modelled.")];
  }
  if (!terrain && !conductivity) return [gettext("The Earth is taken as smooth and perfectly conducting.")];
  return [
    terrain
      ? gettext("A signal takes the shortest way over the terrain, wherever that has heights.")
      : gettext("The Earth is taken as smooth."),
    conductivity
      ? gettext("The ground's conductivity is the same everywhere. Its delay may be from half to twice that assumed.")
      : gettext("The ground is taken as perfectly conducting."),
  ];
}

/** What is assumed of the ground. @param {Settings} settings @param {Station[]} stations */
export function groundNote(settings, stations) {
  const biased = isBiased(settings, stations);
  const caveat = gettext(
    "These errors are those of a processor that corrects nothing for the ground or the offsets. No measurement has checked them.",
  );
  const sentences = [...groundSentences(settings), ...(biased ? [caveat] : [])];
  return el("p", { class: `ground-note ${biased ? "callout" : "muted small"}` }, sentences.join(" "));
}
