import { compareWorks, MOST_COMPARED, NAME_LENGTH } from "../api/comparisons.js";
import { titleOf } from "../format.js";
import { gettext } from "../i18n.js";
import { currentLayer } from "../results/layers.js";
import { newId, newPlan, withSettings } from "../state/plan.js";
import { freePlanName, plansWorthKeeping } from "../state/plans.js";
import { defaultSettings } from "../state/settings_table.js";
import { ask } from "../ui/dialog.js";
import { button, byId, column, el, fill, icon, iconButton } from "../ui/dom.js";
import { entered, showValue } from "../ui/field.js";
import { notify, report, whileBusy } from "../ui/notices.js";

/** @param {Workspace} workspace @param {Plan} plan */
function addPlan(workspace, plan) {
  workspace.store.change({ plans: [...workspace.store.draft.plans, plan], activeId: plan.id });
  workspace.useTool("add");
}

/** A variant keeps its original's grid, even an automatic one, so that the two compare like with like. @param {Workspace} workspace */
function duplicate(workspace) {
  const { plan, draft } = workspace.store;
  const grid = plan.settings.grid ?? workspace.outcome.shown?.evaluation?.settings.grid ?? null;
  const name = freePlanName(draft.plans);
  addPlan(workspace, { ...withSettings(plan, { grid }), id: newId(), name });
  notify(gettext("%(name)s is a copy. Drag or add a station, then press Compare.", { name }));
}

/** @param {Workspace} workspace */
function removePlan({ store, presets }) {
  const [removed, index] = [store.plan, store.draft.plans.indexOf(store.plan)];
  const others = store.draft.plans.filter((plan) => plan !== removed);
  const standIn = newPlan(freePlanName([]), defaultSettings(presets));
  const plans = others.length > 0 ? others : [standIn];
  store.change({ plans, activeId: plans[plans.length - 1].id });
  // Other edits may have come since, so this is not the history's undo.
  function bringBack() {
    const kept = store.draft.plans.filter((plan) => plan !== standIn);
    if (!kept.some(({ id }) => id === removed.id))
      store.change({ plans: [...kept.slice(0, index), removed, ...kept.slice(index)], activeId: removed.id });
  }
  notify(gettext("%(name)s was removed.", { name: titleOf(removed) }), {
    action: { label: gettext("Undo"), run: bringBack },
  });
}

/** @param {Plan[]} plans @returns {Promise<Plan[]>} none if cancelled */
async function choosePlans(plans) {
  if (plans.length === 2) return plans;
  const boxes = plans.map((_, index) =>
    el("input", { type: "checkbox", checked: index < MOST_COMPARED, onchange: check }),
  );
  const chosen = () => plans.filter((_, index) => boxes[index].checked);
  const rule = gettext("Choose two to four. Differences are taken from the first.");
  function check() {
    boxes[0].setCustomValidity(chosen().length >= 2 && chosen().length <= MOST_COMPARED ? "" : rule);
  }
  const rows = plans.map((plan, index) => el("label", { class: "check" }, boxes[index], titleOf(plan)));
  const body = column(el("p", {}, rule), ...rows);
  return (await ask(gettext("Compare"), body, gettext("Compare"))) ? chosen() : [];
}

/** @param {Workspace} workspace */
async function compare(workspace) {
  const filled = workspace.store.draft.plans.filter(({ stations }) => stations.length > 0);
  if (filled.length < 2)
    return notify(gettext("A comparison needs two plans. Press “Duplicate and change” to make the second."));
  const plans = await choosePlans(filled);
  const evaluations = [];
  for (const plan of plans) {
    const id = await workspace.evaluate(plan);
    if (!id) return;
    evaluations.push({ id, name: plan.name });
  }
  if (evaluations.length === 0) return;
  const comparison = await compareWorks(evaluations);
  workspace.runs.remember(plans, "comparisons", comparison);
  location.assign(`/c/${comparison.id}/#layer=${currentLayer()}`);
}

/** @param {import("../state/store.js").Store} store */
function undoByKeyboard(store) {
  addEventListener("keydown", (event) => {
    const key = event.key?.toLowerCase();
    if (!(event.ctrlKey || event.metaKey) || (key !== "z" && key !== "y") || document.querySelector("dialog[open]"))
      return;
    // While a field holds typing that is not yet entered, its own undo is the one meant.
    const { target } = event;
    if (target instanceof HTMLInputElement && target.type !== "checkbox" && target.value !== target.defaultValue)
      return;
    event.preventDefault();
    if (key === "y" || event.shiftKey) store.redo();
    else store.undo();
  });
}

/** The row of plans, what can be done with them, and the name of the one being edited. @param {Workspace} workspace */
export function mountPlans(workspace) {
  const { store, presets } = workspace;
  const undo = iconButton("undo", gettext("Undo"), () => store.undo());
  const redo = iconButton("redo", gettext("Redo"), () => store.redo());
  const copy = button([icon("copy"), gettext("Duplicate and change")], () => duplicate(workspace));
  const compareButton = button(
    [icon("columns"), gettext("Compare")],
    whileBusy(() => compare(workspace)),
  );
  const add = iconButton("plus", gettext("New plan"), () =>
    addPlan(workspace, newPlan(freePlanName(store.draft.plans), defaultSettings(presets))),
  );
  const name = el("input", { class: "grow", maxlength: NAME_LENGTH, "aria-label": gettext("Name of the plan") });
  name.addEventListener("change", (event) => {
    store.edit((plan) => ({ ...plan, name: entered(event).trim() || plan.name }));
    workspace.runs.rename(store.plan).catch(report);
  });
  fill(byId("plan-actions"), undo, redo, copy, compareButton);
  fill(
    byId("plan-name"),
    name,
    iconButton("trash", gettext("Remove this plan"), () => removePlan(workspace)),
  );
  undoByKeyboard(store);

  /** @param {Plan} plan */
  function tab(plan) {
    return button(titleOf(plan), () => {
      store.activate(plan.id);
      const [station] = store.plan.stations;
      if (station && !workspace.map.getBounds().contains([Number(station.lat) || 0, Number(station.lon) || 0]))
        workspace.fit();
    });
  }
  let listed = "";
  /** @type {HTMLElement[]} */
  let tabs = [];
  store.watch(() => {
    const { plans } = store.draft;
    const listing = plans.map(({ id }) => id).join();
    if (listing !== listed) {
      [listed, tabs] = [listing, plans.map(tab)];
      fill(byId("plan-tabs"), ...tabs, add);
    }
    for (const [index, control] of tabs.entries()) {
      control.setAttribute("aria-pressed", String(plans[index] === store.plan));
      if (control.textContent !== titleOf(plans[index])) control.textContent = titleOf(plans[index]);
    }
    const isUntouched =
      !store.canUndo && !store.canRedo && plansWorthKeeping(store.draft, defaultSettings(presets)).length === 0;
    byId("page").classList.toggle("untouched", isUntouched);
    showValue(name, store.plan.name);
    [undo.disabled, redo.disabled, copy.disabled] = [!store.canUndo, !store.canRedo, store.plan.stations.length === 0];
    compareButton.classList.toggle("primary", plans.filter(({ stations }) => stations.length > 0).length > 1);
  });
}
