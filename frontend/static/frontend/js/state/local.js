// localStorage, in which each account has keys of its own. Work done with no account has the plain ones.
import { account } from "../account.js";
import { parseJson } from "./draft.js";

const ACCOUNT_KEY = "toaweb.account";

/** @param {string} name */
export const ownKey = (name) => (account ? `toaweb.${name}@${account}` : `toaweb.${name}`);

/** How the keys begin of drafts that wait to join the account's own. */
export const TAKEN_DRAFTS = `${ownKey("draft")}.taken.`;

/** Storage may be switched off. @param {string} key */
export function readStored(key) {
  try {
    return localStorage.getItem(key);
  } catch {
    return null;
  }
}

/** @param {string} key @param {string} text @returns {boolean} false if storage is full or switched off */
export function writeStored(key, text) {
  try {
    localStorage.setItem(key, text);
    return true;
  } catch {
    return false;
  }
}

/** @param {string} prefix */
export function storedKeys(prefix) {
  try {
    return Object.keys(localStorage).filter((key) => key.startsWith(prefix));
  } catch {
    return [];
  }
}

/** @param {string} key @returns {any[]} */
export function storedList(key) {
  const list = parseJson(readStored(key));
  return Array.isArray(list) ? list : [];
}

/** @param {string} from @param {string} to @param {string | null} [text] to store in place of what was there */
function move(from, to, text = readStored(from)) {
  const before = readStored(from);
  if (before === null || text === null) return;
  // First, or there might be no room for both.
  localStorage.removeItem(from);
  if (!writeStored(to, text)) writeStored(from, before);
}

/**
 * The first account to log in takes over what was done here without one, as it does on the server. Tabs that still
 * show another account's work are loaded again.
 */
export function followAccount() {
  if (account) {
    move("toaweb.draft", readStored(ownKey("draft")) === null ? ownKey("draft") : `${TAKEN_DRAFTS}${Date.now()}`);
    for (const name of ["runs", "results"]) {
      const both = [...storedList(ownKey(name)), ...storedList(`toaweb.${name}`)];
      move(`toaweb.${name}`, ownKey(name), JSON.stringify(both));
    }
  }
  writeStored(ACCOUNT_KEY, account);
  addEventListener("storage", ({ key, newValue }) => key === ACCOUNT_KEY && newValue !== account && location.reload());
}
