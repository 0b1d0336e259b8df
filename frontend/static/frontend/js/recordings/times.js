import { language } from "../i18n.js";

/** Milliseconds since 1970, with the fraction that `Date` would drop. @param {string} iso in UTC, with nine decimals */
export const millisecondsOf = (iso) => Date.parse(`${iso.slice(0, 19)}Z`) + 1000 * Number(iso.slice(19, -1));

/** As it stands in the files, so that it can be searched for there. @param {string} iso */
export const exactTime = (iso) => iso.slice(11, -1);

/** @param {number} ms */
export const moment = (ms) => `${new Date(ms).toISOString().slice(0, 23).replace("T", " ")} UTC`;

/** A timing error or an offset, without its unit. @param {number} us */
export const microseconds = (us) => us.toLocaleString(language, { maximumSignificantDigits: 3 }).replace("-", "−");
