import { exact } from "../format.js";
import { gettext } from "../i18n.js";
import { duplicatesIn } from "./duplicates.js";
import { enabledStations, isPlaced, needsKind } from "./plan.js";
import { FIELDS, STATION_FIELDS, valueAt } from "./settings_table.js";

/**
 * Tie the API's errors to rows. The request held only the stations that were switched on, so it counts only those.
 * @param {FieldError[]} errors
 * @param {Plan} plan as it was when sent
 * @returns {PlacedError[]}
 */
export function placeErrors(errors, plan) {
  const sent = enabledStations(plan);
  return errors.map(({ field, message }) => {
    const [head, index, column] = (field ?? "").split(".");
    const station = head === "stations" ? sent[Number(index)] : undefined;
    if (station) return { stationId: station.id, field: column ?? "", message };
    return { stationId: null, field: head === "thresholds_km" ? head : (field ?? ""), message };
  });
}

/** @param {unknown} value @param {Parameter | undefined} parameter @param {boolean} optional */
function complaint(value, parameter, optional) {
  if (value === null && optional) return null;
  if (!parameter) return typeof value === "number" ? null : gettext("Enter a number.");
  const { minimum, maximum, integer } = parameter;
  if (typeof value === "number" && value >= minimum && value <= maximum && (!integer || Number.isInteger(value)))
    return null;
  const range = { minimum: exact(minimum), maximum: maximum.toLocaleString("en") };
  return integer
    ? gettext("Enter a whole number from %(minimum)s to %(maximum)s.", range)
    : gettext("Enter a number from %(minimum)s to %(maximum)s.", range);
}

/** @param {DraftStation} station @param {"lat" | "lon"} axis */
function coordinateComplaint(station, axis) {
  const value = station[axis];
  if (typeof value !== "number") {
    return axis === "lat"
      ? gettext("Enter a latitude, such as 39.5 or 39°30′N.")
      : gettext("Enter a longitude, such as 116.5 or 116°30′E.");
  }
  if (axis === "lon") return Math.abs(value) > 180 ? gettext("Longitude must be within ±180°, west negative.") : null;
  if (Math.abs(value) <= 90) return null;
  return Math.abs(value) <= 180 && typeof station.lon === "number" && Math.abs(station.lon) <= 90
    ? gettext("Latitude must be within ±90°. Latitude and longitude look swapped.")
    : gettext("Latitude must be within ±90°, south negative.");
}

/** What is wrong with single values, found without asking the server. @param {Plan} plan @param {Presets} presets @returns {PlacedError[]} */
export function typingErrors(plan, presets) {
  const { parameters } = presets;
  /** @type {PlacedError[]} */
  const errors = [];
  /** @param {string | null} stationId @param {string} field @param {string | null | undefined} message */
  const note = (stationId, field, message) => message && errors.push({ stationId, field, message });

  for (const station of enabledStations(plan)) {
    for (const axis of /** @type {const} */ (["lat", "lon"]))
      note(station.id, axis, coordinateComplaint(station, axis));
    for (const { path } of STATION_FIELDS)
      note(station.id, path, complaint(station[path] ?? null, parameters[path], true));
  }
  for (const [later, { name }] of duplicatesIn(enabledStations(plan).filter(isPlaced)))
    note(later.id, "", gettext("%(name)s is at the same place. Move or remove one of them.", { name }));
  for (const { path, group, list } of FIELDS) {
    if (path.includes(".") && !plan.settings[group]) continue;
    const optional = !list && group !== "grid" && parameters[path].default === null;
    const complaints = [valueAt(plan.settings, path)]
      .flat()
      .map((value) => complaint(value, parameters[path], optional));
    note(null, path, complaints.find(Boolean));
  }
  if (plan.stations.length > 0 && needsKind(plan, presets))
    note(null, "kind", gettext("Choose the kind of network first: every figure depends on it."));
  return errors;
}
