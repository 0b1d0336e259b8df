import { titleOf } from "../format.js";
import { gettext, ngettext } from "../i18n.js";
import { hasWork } from "../state/plan.js";
import { projectFile, readProject } from "../state/project.js";
import { defaultSettings } from "../state/settings_table.js";
import { choose } from "../ui/dialog.js";
import { button, byId, el, filePicker, fill, icon } from "../ui/dom.js";
import { notify, report } from "../ui/notices.js";
import { saveFile } from "../ui/save_file.js";
import { joinPlans } from "./opening.js";

/** @param {Workspace} workspace @param {File} file */
export async function openProject(workspace, file) {
  const { store, presets } = workspace;
  const draft = await readProject(file, defaultSettings(presets));
  if (typeof draft === "string") return notify(draft, { error: true });
  const { plans, activeId } = draft;
  const active = Math.max(
    0,
    plans.findIndex(({ id }) => id === activeId),
  );
  const mine = store.draft.plans.filter(hasWork);
  const body = el("ul", {}, ...plans.map((plan) => el("li", {}, titleOf(plan))));
  const choices = { replace: gettext("Replace my plans"), add: gettext("Add to my plans") };
  const choice = mine.length > 0 ? await choose(file.name, body, choices) : "replace";
  if (!choice) return;
  store.change(joinPlans(choice === "add" ? mine : [], plans, active));
  workspace.fit();
  notify(ngettext("Opened %(count)s plan.", "Opened %(count)s plans.", plans.length));
}

/** The buttons that save every plan to one file, and open such a file. @param {Workspace} workspace */
export function mountProject(workspace) {
  const { store } = workspace;
  const picker = filePicker(([file]) => openProject(workspace, file).catch(report), { accept: ".json" });
  function save() {
    const file = projectFile(store.draft, store.plan.place || titleOf(store.plan));
    saveFile(file, file.name);
  }
  fill(
    byId("project-actions"),
    picker,
    button([icon("upload"), gettext("Open project")], () => picker.click(), { class: "quiet" }),
    button([icon("download"), gettext("Save project")], save, { class: "quiet" }),
  );
}
