import { getComparison } from "../api/comparisons.js";
import { getEvaluation } from "../api/evaluations.js";
import { gettext } from "../i18n.js";
import { measuredPlans } from "../recordings/actions.js";
import { getRecording } from "../recordings/api.js";
import { readStudy } from "../state/draft.js";
import { readStored } from "../state/local.js";
import { newPlan } from "../state/plan.js";
import { freePlanName, joinPlans, plansWorthKeeping } from "../state/plans.js";
import { defaultSettings } from "../state/settings_table.js";
import { DRAFT_KEY, DraftStorage } from "../state/storage.js";
import { Store } from "../state/store.js";
import { getStudy } from "../studies/api.js";
import { kindOf } from "../studies/kinds.js";
import { notify, report } from "../ui/notices.js";

const SAVE_AFTER_MS = 200;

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
}

/** The draft from the last visit, or an empty one, saved from now on. @param {Presets} presets */
export async function openStore(presets) {
  const defaults = defaultSettings(presets);
  const storage = new DraftStorage(defaults);
  const taken = await storage.loadTaken();
  const { draft, whole, unreadable } = await storage.load();
  if (draft && !whole)
    notify(gettext("The browser has lost part of the draft, such as its region. Check each plan."), { error: true });
  if (unreadable)
    notify(gettext("The last draft could not be read, so this is a new one. Your saved work is untouched."));
  const empty = newPlan(freePlanName([]), defaults);
  const store = new Store(draft ?? { plans: [empty], activeId: empty.id });
  for (const { key, draft: earlier } of taken) {
    const added = plansWorthKeeping(earlier, defaults);
    if (added.length > 0) store.change(joinPlans(plansWorthKeeping(store.draft, defaults), added));
    if (await storage.save(store.draft)) localStorage.removeItem(key);
  }
  keepSaved(store, storage);
  return store;
}

/** @param {URLSearchParams} query @returns {Promise<{name: string, stations: Station[], settings: Settings, study?: object}[]>} */
async function evaluationsToCopy(query) {
  const [evaluation, comparison] = [query.get("evaluation"), query.get("comparison")];
  const [study, recording] = [query.get("study"), query.get("recording")];
  if (recording) return measuredPlans(await getRecording(recording), query.has("corrected"));
  if (study) return getStudy(study).then((found) => [kindOf(found).layout?.(found) ?? []].flat());
  if (evaluation) return [await getEvaluation(evaluation)];
  return comparison ? (await getComparison(comparison)).evaluations : [];
}

/**
 * "Copy to my workspace" leads here with ?evaluation=ID, ?comparison=ID or ?study=ID, and the recordings page with
 * ?recording=ID. The copies join the plans already here.
 * @param {Store} store
 * @param {Presets} presets
 * @returns {Promise<boolean>} whether anything was copied
 */
export async function copyFromAddress(store, presets) {
  const query = new URLSearchParams(location.search);
  const evaluations = (await evaluationsToCopy(query).catch((error) => report(error, () => location.reload()))) ?? [];
  if (evaluations.length === 0) return false;
  history.replaceState(null, "", location.pathname);
  const copies = evaluations.map((copied) => ({
    ...newPlan(copied.name, { ...defaultSettings(presets), ...copied.settings }, copied.stations),
    study: readStudy(copied.study),
  }));
  store.change(joinPlans(plansWorthKeeping(store.draft, defaultSettings(presets)), copies));
  return true;
}
