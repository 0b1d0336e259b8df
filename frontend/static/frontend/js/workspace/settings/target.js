import { threshold } from "../../format.js";
import { gettext } from "../../i18n.js";
import { withSettings } from "../../state/plan.js";
import { thresholdsOf } from "../../state/settings_table.js";
import { byId, el, fill } from "../../ui/dom.js";

const COMMON_KM = [0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 1, 2, 5];

/** The thresholds that the user typed stay. A starting point's own were not asked for, and go. @param {number[]} thresholds @param {number} km @param {Presets} presets */
function withTarget(thresholds, km, presets) {
  if (presets.starting_points.some(({ settings }) => String(settings.thresholds_km) === String(thresholds)))
    return [km];
  return [km, ...(thresholds.includes(km) ? thresholds.filter((other) => other !== km) : thresholds.slice(1))];
}

/**
 * The first threshold, which leads the figures and is a study's default, as a menu beside the Evaluate button.
 * @param {Workspace} workspace
 */
export function mountTarget({ store, presets }) {
  const menu = el("select", { id: "target-error" });
  menu.addEventListener("change", () => {
    const km = Number(menu.value);
    store.edit((plan) => ({
      ...withSettings(plan, { thresholds_km: withTarget(thresholdsOf(plan.settings), km, presets) }),
      study: { ...plan.study, threshold_km: "" },
    }));
  });
  fill(byId("plan-target"), el("label", { for: menu.id }, gettext("Target error")), menu);
  let listed = "";
  store.watch(() => {
    const first = thresholdsOf(store.plan.settings).slice(0, 1);
    const options = [...new Set([...COMMON_KM, ...first])].sort((a, b) => a - b);
    if (options.join() !== listed) fill(menu, ...options.map((km) => el("option", { value: km }, threshold(km))));
    listed = options.join();
    menu.value = first.join();
  });
}
