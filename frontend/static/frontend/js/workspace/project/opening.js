import { titleOf } from "../../format.js";
import { gettext, ngettext } from "../../i18n.js";
import { joinPlans, plansWorthKeeping } from "../../state/plans.js";
import { readProject } from "../../state/project.js";
import { defaultSettings } from "../../state/settings_table.js";
import { choose } from "../../ui/dialog.js";
import { el } from "../../ui/dom.js";
import { notify } from "../../ui/notices.js";

/**
 * Open a project's plans beside those here, or in their place.
 * @param {Workspace} workspace
 * @param {string} title
 * @param {ProjectContents | string} contents or why it cannot be opened
 * @param {ProjectLink} [link] where the draft is to be saved to that project from now on
 */
export async function openContents(workspace, title, contents, link) {
  if (typeof contents === "string") return notify(contents, { error: true });
  const { store, presets, runs } = workspace;
  const { plans, activeId, results } = contents;
  const mine = () => plansWorthKeeping(store.draft, defaultSettings(presets));
  const body = el("ul", {}, ...plans.map((plan) => el("li", {}, titleOf(plan))));
  const choices = { replace: gettext("Replace my plans"), add: gettext("Add to my plans") };
  const choice = mine().length > 0 ? await choose(title, body, choices) : "replace";
  if (!choice) return;
  const kept = choice === "add" ? mine() : [];
  const active = plans.findIndex(({ id }) => id === activeId);
  // A project's own plans must keep their ids, since its revisions are compared by them.
  const [first, second] = link ? [plans, kept] : [kept, plans];
  const joined = second.length > 0 ? joinPlans(first, second).plans : first;
  const newIds = new Map(second.map(({ id }, index) => [id, joined[first.length + index].id]));
  runs.adopt(link ? runs.resultsOf(kept) : results, newIds);
  if (link) runs.adopt(results);
  store.change({
    plans: joined,
    activeId: joined[(link ? 0 : kept.length) + Math.max(active, 0)].id,
    project: link ?? (choice === "add" ? store.draft.project : null),
  });
  if (runs.resultOf(store.plan)) workspace.useTool("read");
  workspace.fit();
  notify(ngettext("Opened %(count)s plan.", "Opened %(count)s plans.", plans.length));
}

/** @param {Workspace} workspace @param {File} file */
export const openProject = async (workspace, file) =>
  openContents(workspace, file.name, await readProject(file, defaultSettings(workspace.presets)));
