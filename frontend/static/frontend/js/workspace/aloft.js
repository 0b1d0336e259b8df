import { getDraftSection } from "../api/sections.js";
import { exact } from "../format.js";
import { gettext } from "../i18n.js";
import { SectionTool } from "../section/tool.js";
import { whenChanged } from "../state/digests.js";
import { fingerprintOf, requestOf, withSettings } from "../state/plan.js";
import { isAloft } from "../state/settings_table.js";
import { byId, el } from "../ui/dom.js";

const SLIDER = { min: 0, max: 20, step: 0.5 };

/** The altitude slider and the vertical section, which the map has only for sources aloft. @param {Workspace} workspace */
export function mountAloft({ store, map }) {
  const slider = el("input", { type: "range", ...SLIDER, "aria-label": gettext("Altitude of the map") });
  const reading = el("strong");
  slider.addEventListener("input", () =>
    store.edit((plan) => withSettings(plan, { source_altitude_km: slider.valueAsNumber }), "altitude"),
  );
  slider.addEventListener("change", () => store.endGesture());

  const unbounded = { grid: null, region: null, districts: null, catalogue: null };
  const section = new SectionTool(map, (line, layer) =>
    getDraftSection(requestOf(withSettings(store.plan, unbounded)), line, layer),
  );
  const bar = el("div", { class: "aloft-bar floating row" }, gettext("Altitude"), slider, reading, section.button);
  byId("preview-flag").before(bar);

  let sectioned = "";
  const closeOnLeaving = whenChanged((/** @type {string} */ _planId) => section.close());
  store.watch(() => {
    const { plan } = store;
    const km = plan.settings.source_altitude_km;
    bar.hidden = !isAloft(plan.settings);
    if (typeof km === "number") {
      slider.max = String(Math.max(Number(slider.max), km));
      slider.value = String(km);
      reading.textContent = `${exact(km)} km`;
      slider.setAttribute("aria-valuetext", reading.textContent);
    }
    closeOnLeaving(plan.id);
    section.follow(plan.settings);
    // A section holds every altitude, so the slider only moves its line.
    const fingerprint = fingerprintOf(withSettings(plan, { source_altitude_km: 0 }));
    if (fingerprint !== sectioned) section.reload();
    sectioned = fingerprint;
  });
}
