// For what only the browser knows. The figures of a result come worded from the server, in a reply's `shown`.
import { gettext, language } from "./i18n.js";

const MISSING = "–";

/** @param {number | null | undefined} value */
export function fixed(value, decimals = 0) {
  if (value == null) return MISSING;
  return value.toLocaleString(language, { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
}

/** A setting or a threshold, with the digits it has. @param {number} value */
export const exact = (value) => value.toLocaleString(language, { maximumSignificantDigits: 8 });

/** @param {number} km @param {number} digits */
function length(km, digits) {
  const rounded = Number(km.toPrecision(digits));
  const [value, unit] = Math.abs(rounded) < 1 ? [rounded * 1000, "m"] : [rounded, "km"];
  return `${value.toLocaleString(language, { maximumSignificantDigits: digits })} ${unit}`;
}

/** An error, in metres under 1 km. @param {number | null | undefined} km */
export const distance = (km) => (km == null ? MISSING : length(km, 3));

/** @param {number} km */
export const threshold = (km) => length(km, 8);

/** A share in tenths of a percent, as it is shown. The documents round alike. @param {number} fraction */
const tenths = (fraction) => Math.floor(1000 * fraction + 0.5);

/** Never rounds to all or none: a planner reads 100% as "no gaps". @param {number | null | undefined} fraction */
export function percent(fraction) {
  if (fraction == null) return MISSING;
  // Sums of cell areas leave a whole region a hair short of 1.
  if (tenths(fraction) === 1000 && fraction < 1 - 1e-9) return "> 99.9%";
  return fraction > 0 && tenths(fraction) === 0 ? "< 0.1%" : `${fixed(tenths(fraction) / 10, 1)}%`;
}

/** @param {number} value */
export function signed(value, decimals = 0) {
  const size = fixed(Math.abs(value), decimals);
  if (Number(value.toFixed(decimals)) === 0) return `±${size}`;
  return value > 0 ? `+${size}` : `−${size}`;
}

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
