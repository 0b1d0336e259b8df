import { gettext } from "../../i18n.js";
import { STATION_FIELDS } from "../../state/settings_table.js";
import { button, checkbox, el } from "../../ui/dom.js";

/** The values that stations of this kind of network most often have of their own. @param {Settings} settings */
function usualColumns({ vhf, detection }) {
  if (vhf) return ["timing_error_us", "altitude_m", "threshold_dbm"];
  return ["timing_error_us", "bearing_error_deg", "range_km", ...(detection ? ["threshold_ka", "availability"] : [])];
}

/**
 * Which of the stations' own values have a column. All of them would not fit, so until the user chooses, they are the
 * usual ones and those that hold something. One that holds an error cannot be hidden.
 * @param {() => void} onChange
 */
export function ownColumns(onChange) {
  /** @type {Map<string, boolean>} */
  const chosen = new Map();
  /** @type {string[]} */
  let paths = [];
  let planId = "";
  const { input, element } = checkbox(gettext("Per-station values"), { id: "per-station-values", onchange: onChange });
  const buttons = STATION_FIELDS.map(({ path, label, help }) =>
    button(label, () => [chosen.set(path, !paths.includes(path)), onChange()], { title: help }),
  );
  const choices = el("div", { class: "row wrap chips", role: "group", "aria-label": gettext("Columns") }, ...buttons);
  return {
    toggle: element,
    choices,
    /** @param {Plan} plan @param {PlacedError[]} errors */
    shown({ id, stations, settings }, errors) {
      const all = STATION_FIELDS.map(({ path }) => path);
      // A plan opens with its own values in sight, since they change every figure.
      if (id !== planId) input.checked ||= stations.some((station) => all.some((path) => station[path] != null));
      planId = id;
      const wrong = all.filter((path) => errors.some(({ stationId, field }) => stationId && field === path));
      if (wrong.length > 0) input.checked = true;
      for (const path of wrong) chosen.set(path, true);
      const usual = usualColumns(settings);
      const isWanted = (/** @type {string} */ path) =>
        chosen.get(path) ?? (usual.includes(path) || stations.some((station) => station[path] != null));
      choices.hidden = !input.checked || stations.length === 0;
      paths = choices.hidden ? [] : all.filter(isWanted);
      for (const [index, control] of buttons.entries())
        control.setAttribute("aria-pressed", String(paths.includes(all[index])));
      return paths;
    },
  };
}
