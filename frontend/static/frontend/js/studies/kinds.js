import { gettext } from "../i18n.js";

/** @type {Record<StudyKind, {label: string, question: string}>} */
export const KINDS = {
  optimise: { label: gettext("Best sites"), question: gettext("Where should new stations go to cover the most?") },
  outage: { label: gettext("Outages"), question: gettext("What is lost when each station is down?") },
  baseline: { label: gettext("Baselines"), question: gettext("How does coverage grow with the size of a layout?") },
};
