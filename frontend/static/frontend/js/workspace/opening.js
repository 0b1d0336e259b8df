import { getComparison } from "../api/comparisons.js";
import { getEvaluation } from "../api/evaluations.js";
import { letter } from "../format.js";
import { gettext } from "../i18n.js";
import { readStudy } from "../state/draft.js";
import { hasWork, newId, newPlan } from "../state/plan.js";
import { defaultSettings } from "../state/settings_table.js";
import { DRAFT_KEY, DraftStorage, MEASURED_KEY, readStored } from "../state/storage.js";
import { Store } from "../state/store.js";
import { getStudy } from "../studies/api.js";
import { kindOf } from "../studies/kinds.js";
import { notify, report } from "../ui/notices.js";

const SAVE_AFTER_MS = 200;

/** @param {Plan[]} plans */
export function freePlanName(plans) {
  for (let index = plans.length; ; index++) {
    const name = gettext("Plan %(letter)s", { letter: letter(index) });
    if (!plans.some((plan) => plan.name === name)) return name;
  }
}

/** A draft of some plans and then others, each with an id and a name of its own. @param {Plan[]} kept @param {Plan[]} added @returns {Draft} */
export function joinPlans(kept, added, active = 0) {
  const plans = [...kept];
  for (const plan of added) {
    const id = plans.some((other) => other.id === plan.id) ? newId() : plan.id;
    const name = plan.name || freePlanName(plans);
    const taken = plans.some((other) => other.name === name);
    plans.push({ ...plan, id, name: taken ? gettext("%(name)s (copy)", { name }) : name });
  }
  return { plans, activeId: plans[kept.length + active].id };
}

/** @param {Store} store @param {DraftStorage} storage */
function keepSaved(store, storage) {
  let saved = store.draft;
  let timer = 0;
  let warned = false;
  async function save() {
    if (store.draft === saved) return;
    saved = store.draft;
    if ((await storage.save(saved)) || warned) return;
    warned = true;
    notify(gettext("This browser cannot keep the draft. Press “Save project” to keep it in a file."), { error: true });
  }
  store.watch(() => {
    clearTimeout(timer);
    timer = setTimeout(save, SAVE_AFTER_MS);
  });
  addEventListener("pagehide", save);
  document.addEventListener("visibilitychange", save);
  addEventListener("storage", async ({ key, newValue }) => {
    if (key !== DRAFT_KEY || !newValue) return;
    const { draft, whole } = await storage.read(newValue);
    if (!draft || !whole || readStored(DRAFT_KEY) !== newValue) return;
    store.adopt(draft);
    saved = store.draft;
  });
  // A page that comes back from the browser's cache has missed those events.
  addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
}

/** The draft from the last visit, or an empty one, saved from now on. @param {Presets} presets */
export async function openStore(presets) {
  const defaults = defaultSettings(presets);
  const storage = new DraftStorage(defaults);
  const { draft, whole, unreadable } = await storage.load();
  if (draft && !whole)
    notify(gettext("The browser has lost part of the draft, such as its region. Check each plan."), { error: true });
  if (unreadable)
    notify(gettext("The last draft could not be read, so this is a new one. Your saved work is untouched."));
  const empty = newPlan(freePlanName([]), defaults);
  const store = new Store(draft ?? { plans: [empty], activeId: empty.id });
  keepSaved(store, storage);
  return store;
}

/** @param {URLSearchParams} query @returns {Promise<{name: string, stations: Station[], settings: Settings, study?: object}[]>} */
async function evaluationsToCopy(query) {
  const [evaluation, comparison] = [query.get("evaluation"), query.get("comparison")];
  const study = query.get("study");
  if (query.has("measured")) return [JSON.parse(readStored(MEASURED_KEY) ?? "null")].filter(Boolean);
  if (study) return getStudy(study).then((found) => [kindOf(found).layout?.(found) ?? []].flat());
  if (evaluation) return [await getEvaluation(evaluation)];
  return comparison ? (await getComparison(comparison)).evaluations : [];
}

/**
 * "Copy to my workspace" leads here with ?evaluation=ID, ?comparison=ID or ?study=ID, and the recordings page with
 * ?measured. The copies join the plans already here.
 * @param {Store} store
 * @param {Presets} presets
 * @returns {Promise<boolean>} whether anything was copied
 */
export async function copyFromAddress(store, presets) {
  const query = new URLSearchParams(location.search);
  const evaluations = (await evaluationsToCopy(query).catch(report)) ?? [];
  if (evaluations.length === 0) return false;
  history.replaceState(null, "", location.pathname);
  const copies = evaluations.map((copied) => ({
    ...newPlan(copied.name, { ...defaultSettings(presets), ...copied.settings }, copied.stations),
    study: readStudy(copied.study),
  }));
  store.change(joinPlans(store.draft.plans.filter(hasWork), copies));
  return true;
}
