import { gettext, language } from "./i18n.js";

const MISSING = "–";

/** @param {number | null | undefined} value */
export function fixed(value, decimals = 0) {
  if (value == null) return MISSING;
  return value.toLocaleString(language, { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
}

/** A setting or a threshold, with the digits it has. @param {number} value */
export const exact = (value) => value.toLocaleString(language, { maximumSignificantDigits: 8 });

/** @param {number | null | undefined} km */
export function distance(km) {
  return km == null ? MISSING : `${km.toLocaleString(language, { maximumSignificantDigits: 3 })} km`;
}

/** Never rounds to all or none: a planner reads 100% as "no gaps". @param {number | null | undefined} fraction */
export function percent(fraction) {
  if (fraction == null) return MISSING;
  const shown = fraction > 0 && fraction < 1 ? Math.min(99.9, Math.max(0.1, fraction * 100)) : fraction * 100;
  return `${fixed(shown, fraction === 0 || fraction === 1 ? 0 : 1)}%`;
}

/** @param {number} value */
export function signed(value, decimals = 0) {
  const size = fixed(Math.abs(value), decimals);
  if (Number(value.toFixed(decimals)) === 0) return `±${size}`;
  return value > 0 ? `+${size}` : `−${size}`;
}

/** @param {boolean} clipped @param {string} figure */
export const atLeast = (clipped, figure) => (clipped ? `≥\u00a0${figure}` : figure);

/** Small areas keep a decimal. @param {number} km2 */
const decimalsOf = (km2) => (km2 !== 0 && Math.abs(km2) < 100 ? 1 : 0);

/** @param {number} km2 */
export const area = (km2, clipped = false) => atLeast(clipped, fixed(km2, decimalsOf(km2)).replace("-", "−"));

/** @param {number} km2 */
export const change = (km2) => signed(km2, decimalsOf(km2));

/** @param {Pick<Coverage, "clipped" | "equivalent_radius_km">} coverage */
export const radius = ({ clipped, equivalent_radius_km }) => atLeast(clipped, fixed(equivalent_radius_km, 1));

/** @param {number} value @param {string} positive @param {string} negative */
function degrees(value, positive, negative) {
  const size = Number(Math.abs(value).toFixed(4));
  return size === 0 || size === 180 ? `${size}°` : `${size}°${value > 0 ? positive : negative}`;
}

/** @param {number} lat */
export const latitude = (lat) => degrees(lat, "N", "S");

/** @param {number} lon */
export const longitude = (lon) => degrees(lon - 360 * Math.round(lon / 360), "E", "W");

/** @param {string} iso */
export const dateTime = (iso) => new Date(iso).toLocaleString(language, { dateStyle: "medium", timeStyle: "short" });

/** @param {{name: string}} work */
export const titleOf = (work) => work.name || gettext("Untitled");

/** A, B … Z, then numbers. @param {number} index */
export const letter = (index) => (index < 26 ? String.fromCharCode(65 + index) : String(index + 1));
