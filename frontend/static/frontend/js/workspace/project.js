import { titleOf } from "../format.js";
import { gettext, ngettext } from "../i18n.js";
import { hasWork } from "../state/plan.js";
import { projectFile, readProject } from "../state/project.js";
import { defaultSettings } from "../state/settings_table.js";
import { openDialog } from "../ui/dialog.js";
import { button, byId, el, fill, icon } from "../ui/dom.js";
import { notify, report } from "../ui/notices.js";
import { saveFile } from "../ui/save_file.js";
import { joinPlans } from "./opening.js";

/** @typedef {import("./workspace.js").Workspace} Workspace */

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
  /** @param {Plan[]} kept */
  function open(kept) {
    store.change(joinPlans(kept, plans, active));
    workspace.fit();
    notify(ngettext("Opened %(count)s plan.", "Opened %(count)s plans.", plans.length));
  }
  const mine = store.draft.plans.filter(hasWork);
  if (mine.length === 0) return open([]);
  const actions = [
    button(gettext("Cancel"), () => dialog.close()),
    button(gettext("Replace my plans"), () => [dialog.close(), open([])]),
    button(gettext("Add to my plans"), () => [dialog.close(), open(mine)], { class: "primary" }),
  ];
  const body = el("ul", {}, ...plans.map((plan) => el("li", {}, titleOf(plan))));
  const dialog = openDialog(file.name, body, { actions });
}

/** The buttons that save every plan to one file, and open such a file. @param {Workspace} workspace */
export function mountProject(workspace) {
  const { store } = workspace;
  const picker = el("input", { type: "file", accept: ".json", hidden: true });
  picker.addEventListener("change", async () => {
    if (picker.files?.[0]) await openProject(workspace, picker.files[0]).catch(report);
    picker.value = "";
  });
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
