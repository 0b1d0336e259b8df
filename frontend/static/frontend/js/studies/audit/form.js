// The form of the audit study.
import { gettext } from "../../i18n.js";
import { button, byId, el } from "../../ui/dom.js";

export const label = gettext("Audit");
export const question = gettext("How has the network performed, and does the model agree?");
export const usesStations = () => true;

/** @param {Plan} plan */
export const ignoresSensors = ({ stations }) => !stations.some(({ enabled }) => enabled);

/** @param {Plan} plan */
export const basis = (plan) =>
  ignoresSensors(plan)
    ? gettext("With no stations, it shows what the catalogue measured, and fits nothing.")
    : gettext("It fits the plan's sensors to the network's own catalogue. List every station that the network uses.");

/** @type {StudyKind["controls"]} */
export function controls(fields) {
  const add = button(gettext("Choose a catalogue"), () => {
    byId("region-tab").click();
    byId("catalogue-choice").scrollIntoView({ block: "center" });
  });
  const needs = gettext("It needs a catalogue with each stroke's peak current and its sensors, by name or by count.");
  const element = el("div", { class: "stack tight" }, el("p", { class: "callout" }, needs), add);
  return {
    catalogue: { element, show() {}, when: () => !fields.plan.settings.catalogue },
    use_grid: fields.useGrid(),
  };
}

/** @type {StudyKind["request"]} */
export const request = (_, planned) => planned;
