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

/** In "100, 500, 1,000" the last comma is within a number. In "1,5,100" none is. @param {string} text */
function withoutThousands(text) {
  const partedOtherwise = /,\s|[;、]/.test(text);
  return text.replace(
    partedOtherwise ? /(?<=(?:^|[^\d.,])[1-9]\d?),(?=\d{3}(?![\d,]\d|\d))/g : /(?<=\d),(?=0\d\d(?!\d))/g,
    "",
  );
}

/** @param {string} text parted by commas or spaces @returns {number[] | string} */
export function parseDistances(text) {
  const parts = inKilometres(withoutThousands(tidy(text)))
    .split(/[\s,;、]+/)
    .filter(Boolean)
    .map((part) => parseNumber(part));
  return parts.length > 0 && parts.every((part) => typeof part === "number") ? parts : text;
}

const SIDES = { N: /NORTH|北[纬緯]?/, S: /SOUTH|南[纬緯]?/, E: /EAST|[东東][经經]?/, W: /WEST|西[经經]?/ };
const PART = String.raw`(\d+(?:\.\d+)?)`;
/** A side, a sign, degrees, minutes, seconds and a side again. A part follows a mark or a space. */
const ANGLE = new RegExp(
  String.raw`^([NSEW]?)[\s:]*([+-]?)${PART}\s*[°:_-]?(?:\s*(?<=[\s°:_-])${PART}\s*[':_-]?(?:\s*(?<=[\s':_-])${PART}\s*(?:"|''?)?)?)?\s*\(?([NSEW]?)\)?$`,
);

/** Word processors and Chinese keyboards each have their own marks. @param {string} text */
function withPlainMarks(text) {
  const marked = text
    .replace(/[º˚度]|deg/gi, "°")
    .replace(/[’‘′´分]/g, "'")
    .replace(/[”“″秒]/g, '"');
  const plain = tidy(marked).replace(",", ".").toUpperCase();
  return Object.entries(SIDES).reduce((so, [letter, words]) => so.replace(words, letter), plain);
}

/** Decimal degrees, or degrees, minutes and seconds. @param {string} text @param {"lat" | "lon"} axis */
export function parseCoordinate(text, axis) {
  const plain = withPlainMarks(text);
  const number = parseNumber(plain);
  if (typeof number === "number") return number;
  const match = plain.match(ANGLE);
  if (!match) return text;
  const [, before, sign, degrees, minutes = "", seconds = "", after] = match;
  const [side, sides] = [before + after, axis === "lat" ? ["N", "S"] : ["E", "W"]];
  const fractionBeforeMore = (degrees.includes(".") && minutes) || (minutes.includes(".") && seconds);
  if (Number(minutes) >= 60 || Number(seconds) >= 60 || fractionBeforeMore) return text;
  if (side && (sign === "-" || !sides.includes(side))) return text;
  const size = Number((Number(degrees) + Number(minutes) / 60 + Number(seconds) / 3600).toFixed(7));
  return sign === "-" || side === sides[1] ? -size : size;
}
