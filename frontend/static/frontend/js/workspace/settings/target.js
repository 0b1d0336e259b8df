// The target, beside the Evaluate button: an error and an efficiency.
import { exact, threshold } from "../../format.js";
import { gettext } from "../../i18n.js";
import { isKindOpen, withSettings } from "../../state/plan.js";
import {
  defaultSection,
  hasUsualThresholds,
  isAloft,
  SECTIONS,
  thresholdsOf,
  valueAt,
  withValue,
} from "../../state/settings_table.js";
import { byId, el, fill, labelled } from "../../ui/dom.js";

/** @typedef {import("../workspace.js").Workspace} Workspace */

const COMMON_KM = [0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 1, 2, 5];
const COMMON_EFFICIENCIES = [0, 0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95];

/** A menu of common values, and of the plan's own. @param {string} id @param {number[]} common @param {(value: number) => string} word @param {string} blank for no value @param {(value: number) => void} onChange */
function numberMenu(id, common, word, blank, onChange) {
  const element = el("select", { id, onchange: (event) => onChange(Number(event.target.value)) });
  let listed = "";
  /** @param {unknown} value */
  function show(value) {
    const own = typeof value === "number" ? [value] : [];
    const options = [...new Set([...common, ...own])].sort((a, b) => a - b);
    const none = own.length === 0 && el("option", { value: "", disabled: true }, blank);
    if (`${options} ${own.length}` !== listed)
      fill(element, none, ...options.map((one) => el("option", { value: one }, word(one))));
    listed = `${options} ${own.length}`;
    element.value = own.join();
  }
  return { element, show };
}

/** It becomes the first threshold, which leads the figures and is a study's default. Others stay if the user typed them. @param {Workspace} workspace @param {number} km */
function setError({ store, presets }, km) {
  const { settings } = store.plan;
  const all = hasUsualThresholds(settings, presets) ? [] : thresholdsOf(settings);
  const others = (all.includes(km) ? all : all.slice(1)).filter((other) => other !== km);
  store.edit((plan) => ({
    ...withSettings(plan, { thresholds_km: [km, ...others] }),
    study: { ...plan.study, threshold_km: "" },
  }));
}

/** @param {Settings} settings */
const efficiencyPath = (settings) => `${SECTIONS.find((name) => settings[name]) ?? "detection"}.min_efficiency`;

/** Asking for an efficiency turns on its model. @param {Workspace} workspace @param {number} share */
function setEfficiency(workspace, share) {
  const { store, presets } = workspace;
  const real = presets.starting_points.find(({ id }) => id === "real");
  if (real && isKindOpen(store.plan, presets)) workspace.startFrom(real.settings);
  store.edit((plan) => {
    const isModelled = SECTIONS.some((name) => plan.settings[name]);
    const section = isAloft(plan.settings) ? "vhf" : "detection";
    const { settings } = isModelled ? plan : withSettings(plan, { [section]: defaultSection(section, presets) });
    return { ...plan, settings: withValue(settings, efficiencyPath(settings), share) };
  });
}

/** @param {Workspace} workspace */
export function mountTarget(workspace) {
  /** @param {number} share */
  const atLeast = (share) => (share ? `≥ ${exact(100 * share)}%` : gettext("Any"));
  const error = numberMenu("target-error", COMMON_KM, threshold, "–", (km) => setError(workspace, km));
  const efficiency = numberMenu("target-efficiency", COMMON_EFFICIENCIES, atLeast, gettext("Not modelled"), (share) =>
    setEfficiency(workspace, share),
  );
  fill(
    byId("plan-target"),
    labelled(gettext("Target error"), error.element),
    labelled(gettext("Target efficiency"), efficiency.element),
  );
  workspace.store.watch(() => {
    const { settings } = workspace.store.plan;
    error.show(thresholdsOf(settings)[0]);
    efficiency.show(valueAt(settings, efficiencyPath(settings)));
  });
}
