import { getComparison } from "../api/comparisons.js";
import { getEvaluation } from "../api/evaluations.js";
import { letter } from "../format.js";
import { gettext } from "../i18n.js";
import { DRAFT_KEY, loadDraft, parseDraft, saveDraft } from "../state/draft.js";
import { newPlan } from "../state/plan.js";
import { defaultSettings } from "../state/settings_table.js";
import { Store } from "../state/store.js";
import { layoutsOfStudy } from "../studies/api.js";
import { notify, report } from "../ui/notices.js";

const SAVE_AFTER_MS = 200;

/** @param {Plan[]} plans */
export function freePlanName(plans) {
  for (let index = plans.length; ; index++) {
    const name = gettext("Plan %(letter)s", { letter: letter(index) });
    if (!plans.some((plan) => plan.name === name)) return name;
  }
}

/** @param {Store} store @param {Settings} defaults */
function keepSaved(store, defaults) {
  let saved = store.draft;
  let timer = 0;
  let warned = false;
  function save() {
    if (store.draft === saved) return;
    saved = store.draft;
    if (saveDraft(saved) || warned) return;
    warned = true;
    notify(gettext("This browser cannot keep the draft. Evaluate a plan to save it on the server."), { error: true });
  }
  store.watch(() => {
    clearTimeout(timer);
    timer = setTimeout(save, SAVE_AFTER_MS);
  });
  addEventListener("pagehide", save);
  document.addEventListener("visibilitychange", save);
  addEventListener("storage", ({ key, newValue }) => {
    const draft = key === DRAFT_KEY && newValue ? parseDraft(newValue, defaults) : null;
    if (!draft) return;
    store.adopt(draft);
    saved = store.draft;
  });
  // A page that comes back from the browser's cache has missed those events.
  addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
}

/** The draft from the last visit, or an empty one, saved from now on. @param {Presets} presets */
export function openStore(presets) {
  const defaults = defaultSettings(presets);
  const { draft, unreadable } = loadDraft(defaults);
  if (unreadable)
    notify(gettext("The last draft could not be read, so this is a new one. Your saved work is untouched."));
  const empty = newPlan(freePlanName([]), defaults);
  const store = new Store(draft ?? { plans: [empty], activeId: empty.id });
  keepSaved(store, defaults);
  return store;
}

/** @param {URLSearchParams} query @returns {Promise<{name: string, stations: Station[], settings: Settings}[]>} */
async function evaluationsToCopy(query) {
  const [evaluation, comparison] = [query.get("evaluation"), query.get("comparison")];
  const study = query.get("study");
  if (study) return layoutsOfStudy(study);
  if (evaluation) return [await getEvaluation(evaluation)];
  return comparison ? (await getComparison(comparison)).evaluations : [];
}

/**
 * "Copy to my workspace" leads here with ?evaluation=ID, ?comparison=ID or ?study=ID. The copies join the plans already here.
 * @param {Store} store
 * @param {Presets} presets
 * @returns {Promise<boolean>} whether anything was copied
 */
export async function copyFromAddress(store, presets) {
  const query = new URLSearchParams(location.search);
  const evaluations = (await evaluationsToCopy(query).catch(report)) ?? [];
  if (evaluations.length === 0) return false;
  history.replaceState(null, "", location.pathname);
  const plans = store.draft.plans.filter(({ stations, settings }) => stations.length > 0 || settings.region);
  for (const { name, settings, stations } of evaluations) {
    const wanted = name || freePlanName(plans);
    const taken = plans.some((plan) => plan.name === wanted);
    plans.push(
      newPlan(
        taken ? gettext("%(name)s (copy)", { name: wanted }) : wanted,
        { ...defaultSettings(presets), ...settings },
        stations,
      ),
    );
  }
  store.change({ plans, activeId: plans[plans.length - evaluations.length].id });
  return true;
}
