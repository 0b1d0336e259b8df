// Where the browser keeps the draft. localStorage is written at once and tells other tabs, but holds only 5 MB. So
// the draft's large parts go to IndexedDB, each once, and the draft names them by their digests.
import { digestOf } from "./digests.js";
import { FORMAT, parseJson, readDraft, readProjectLink } from "./draft.js";
import { ownKey, readStored, storedKeys, TAKEN_DRAFTS, writeStored } from "./local.js";

export const DRAFT_KEY = ownKey("draft");
const UNREADABLE_KEY = `${DRAFT_KEY}.unreadable`;
/** Beside a draft of format 1, the one study form of all its plans. */
const STUDY_KEY = "toaweb.study";
const PART_FIELDS = new Set(["stations", "region", "districts", "candidates", "allowed", "excluded"]);
const LEAST_PART_LENGTH = 50_000;

/** @param {(parts: IDBObjectStore) => void} work @returns {Promise<boolean>} whether it was done */
function withParts(work) {
  return new Promise((resolve, reject) => {
    const opening = indexedDB.open("toaweb", 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore("parts");
    opening.onerror = reject;
    opening.onsuccess = () => resolve(opening.result);
  })
    .then((/** @type {IDBDatabase} */ database) => {
      const transaction = database.transaction("parts", "readwrite");
      database.close();
      work(transaction.objectStore("parts"));
      return new Promise((resolve) => {
        transaction.oncomplete = () => resolve(true);
        transaction.onabort = () => resolve(false);
      });
    })
    .catch(() => false);
}

/** @param {Draft} draft */
function takeApart(draft) {
  /** @type {Map<string, object>} */
  const parts = new Map();
  const outline = JSON.stringify(draft, (field, value) => {
    if (!value || typeof value !== "object" || !PART_FIELDS.has(field)) return value;
    const { name, length } = digestOf(value);
    if (length < LEAST_PART_LENGTH) return value;
    parts.set(name, value);
    return { part: name };
  });
  return { outline: JSON.parse(outline), parts };
}

export class DraftStorage {
  /** The parts of the draft that IndexedDB is known to hold. @type {Map<string, object>} */
  #held = new Map();
  #turn = 0;
  #defaults;

  /** @param {Settings} defaults */
  constructor(defaults) {
    this.#defaults = defaults;
  }

  /** An unreadable draft is set aside rather than overwritten: a later release may have written it. */
  async load() {
    const text = readStored(DRAFT_KEY);
    const { draft, whole } = await this.read(text);
    const unreadable = text !== null && !draft;
    if (unreadable) writeStored(UNREADABLE_KEY, text);
    return { draft, whole, unreadable };
  }

  /** The drafts that were made before logging in. @returns {Promise<{key: string, draft: Draft}[]>} */
  async loadTaken() {
    const found = [];
    for (const key of storedKeys(TAKEN_DRAFTS)) {
      const { draft } = await this.read(readStored(key));
      if (draft) found.push({ key, draft });
    }
    return found;
  }

  /** @param {string | null} text @returns {Promise<{draft: Draft | null, whole: boolean}>} a lost part is left empty */
  async read(text) {
    this.#turn++;
    const stored = parseJson(text);
    /** @type {Set<string>} */
    const names = new Set();
    const outline = JSON.stringify({ ...stored, parts: undefined }, (field, value) => {
      if (field === "part") names.add(value);
      return value;
    });
    const held = new Map([...this.#held].filter(([name]) => names.has(name)));
    const wanted = [...names].filter((name) => !held.has(name) && !stored.parts?.[name]);
    if (wanted.length > 0)
      await withParts((parts) => {
        for (const name of wanted) {
          const request = parts.get(name);
          request.onsuccess = () => request.result && held.set(name, request.result);
        }
      });
    this.#held = held;
    const joined = JSON.parse(outline, (field, value) =>
      value?.part ? (held.get(value.part) ?? stored.parts?.[value.part] ?? (field === "stations" ? [] : null)) : value,
    );
    if (joined.format === 1 && Array.isArray(joined.plans)) {
      const study = parseJson(readStored(STUDY_KEY));
      joined.plans = joined.plans.map((/** @type {object} */ plan) => ({ ...plan, study }));
    }
    const draft = readDraft(joined, this.#defaults);
    return {
      draft: draft && { ...draft, project: readProjectLink(joined.project) },
      whole: wanted.every((name) => held.has(name)),
    };
  }

  /**
   * New parts stay inside the draft, if they fit, until IndexedDB has them: the page may be closing.
   * @param {Draft} draft
   * @returns {Promise<boolean>} false if it could not be kept
   */
  async save(draft) {
    const turn = ++this.#turn;
    const { outline, parts } = takeApart(draft);
    /** @param {[string, object][]} inside */
    const write = (inside) =>
      writeStored(DRAFT_KEY, JSON.stringify({ format: FORMAT, ...outline, parts: Object.fromEntries(inside) }));
    const fresh = [...parts].filter(([name]) => !this.#held.has(name));
    const written = write(fresh);
    if (fresh.length > 0) {
      const stored = await withParts((store) => {
        for (const [name, value] of fresh) store.put(value, name);
      });
      if (turn !== this.#turn) return true;
      if (!stored || !write([])) return written;
    } else if (!written) return false;
    localStorage.removeItem(STUDY_KEY);
    const changed = fresh.length > 0 || parts.size !== this.#held.size;
    this.#held = parts;
    if (changed) this.#dropUnused(turn);
    return true;
  }

  /** @param {number} turn */
  #dropUnused(turn) {
    withParts((parts) => {
      const request = parts.getAllKeys();
      request.onsuccess = () => {
        if (turn !== this.#turn) return;
        // The drafts of all accounts share the parts, and so do those that are set aside.
        const drafts = storedKeys("toaweb.draft").map(readStored).join();
        for (const name of request.result) if (!drafts.includes(`"${name}"`)) parts.delete(name);
      };
    });
  }
}
