import { defaultSettings, STATION_FIELDS, sameSensorModel } from "./settings_table.js";

/** @param {Record<string, any>[]} stations */
const signature = (stations) =>
  stations
    .map((s) => [s.lat, s.lon, ...STATION_FIELDS.map(({ path }) => s[path])].join())
    .sort()
    .join(";");

/**
 * The paper's layout that a request repeats, if any. Published radii hold only for its stations, grid and settings.
 * @param {Record<string, any>[]} stations
 * @param {Settings} settings
 * @param {Presets} presets
 */
export function paperLayoutOf(stations, settings, presets) {
  if (!sameSensorModel(settings, defaultSettings(presets)) || settings.terrain || settings.conductivity_s_per_m)
    return undefined;
  const grid = /** @type {Record<string, unknown>} */ ({ ...settings.grid });
  return presets.layouts.find(
    (layout) =>
      layout.stations.length === stations.length &&
      Object.entries(layout.settings.grid ?? {}).every(([name, value]) => grid[name] === value) &&
      signature(layout.stations) === signature(stations),
  );
}
