// Typed text becomes a number where it plainly is one. Anything else is kept as typed, to be shown with its error.

/** Chinese keyboards give full-width digits and stops. @param {string} text */
const tidy = (text) => text.normalize("NFKC").replaceAll("。", ".").replaceAll("−", "-").trim();

/** @param {string} text @returns {number | string | null} null for an empty field */
export function parseNumber(text, { integer = false } = {}) {
  // "1,000" may be one or a thousand, so it is read only where a fraction is impossible.
  const plain = integer ? tidy(text).replace(/,(?=\d{3}(,|$))/g, "") : tidy(text).replace(/,(?!\d{3}$)/, ".");
  if (plain === "") return null;
  const number = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(plain) ? Number(plain) : Number.NaN;
  return Number.isFinite(number) ? number : text;
}

/** Distances are in kilometres, unless they say otherwise, as "500 m" does. @param {string} text */
export const inKilometres = (text) =>
  tidy(text).replace(/([\d.]+)\s*(?:(km|公里|千米)|m|米)/gi, (_, size, km) => (km ? size : `${size}e-3`));

/** @param {string} text parted by commas or spaces @returns {number[] | string} */
export function parseDistances(text) {
  const parts = inKilometres(text)
    .split(/[\s,;、]+/)
    .filter(Boolean)
    .map((part) => parseNumber(part));
  return parts.length > 0 && parts.every((part) => typeof part === "number") ? parts : text;
}

const ANGLE =
  /^(-?)(\d+(?:\.\d+)?)\s*[°度]?(?:\s*(?<=[\s°度])(\d+(?:\.\d+)?)\s*['′分]?(?:\s*(?<=[\s'′分])(\d+(?:\.\d+)?)\s*(?:"|''|′′|秒)?)?)?\s*([NSEW]?)$/;

/** Decimal degrees, or degrees, minutes and seconds. @param {string} text @param {"lat" | "lon"} axis */
export function parseCoordinate(text, axis) {
  const plain = tidy(text).replace(",", ".").toUpperCase();
  const number = parseNumber(plain);
  if (typeof number === "number") return number;
  const match = plain.match(ANGLE);
  if (!match) return text;
  const [, minus, degrees, minutes = "0", seconds = "0", side] = match;
  const sides = axis === "lat" ? "NS" : "EW";
  const fractionBeforeMore = (degrees.includes(".") && match[3]) || (minutes.includes(".") && match[4]);
  if (Number(minutes) >= 60 || Number(seconds) >= 60 || fractionBeforeMore) return text;
  if (side && (minus || !sides.includes(side))) return text;
  const size = Number((Number(degrees) + Number(minutes) / 60 + Number(seconds) / 3600).toFixed(7));
  return minus || side === sides[1] ? -size : size;
}
