import { NAME_LENGTH } from "../../api/comparisons.js";
import { ApiError } from "../../api/http.js";
import { createProject, getProject, reviseProject } from "../../api/projects.js";
import { dateTime, titleOf } from "../../format.js";
import { gettext } from "../../i18n.js";
import { digestOf, remembered } from "../../state/digests.js";
import { FORMAT, readDraft } from "../../state/draft.js";
import { mergedPlans } from "../../state/merging.js";
import { joinPlans } from "../../state/plans.js";
import { contentsOf, readContents } from "../../state/project.js";
import { defaultSettings } from "../../state/settings_table.js";
import { ask, choose } from "../../ui/dialog.js";
import { column, el, labelled } from "../../ui/dom.js";
import { notify } from "../../ui/notices.js";
import { openContents } from "./opening.js";

/** @typedef {Schemas["Project"]} Project */

/** @param {NamedResult[]} results */
const idsOf = (results) => [...new Set(results.map(({ id }) => id))].sort();

/** The draft's project on the server. Nothing is sent unasked, so the draft works with no server. */
export class ServerCopy {
  #workspace;
  #store;
  #defaults;

  /** @param {Workspace} workspace */
  constructor(workspace) {
    this.#workspace = workspace;
    this.#store = workspace.store;
    this.#defaults = defaultSettings(workspace.presets);
  }

  /** Of the plan as it would be read back, so that it is the same on every computer. */
  #digest = remembered((/** @type {Plan} */ plan) => {
    return digestOf(readDraft({ format: FORMAT, plans: [plan] }, this.#defaults)?.plans[0] ?? plan).name;
  });

  /** Whether the server has all that is here. */
  get isSaved() {
    const { plans, project } = this.#store.draft;
    return Boolean(
      project &&
        plans.length === Object.keys(project.digests).length &&
        plans.every((plan) => project.digests[plan.id] === this.#digest(plan)) &&
        idsOf(this.#workspace.runs.resultsOf(plans)).join() === project.resultIds.join(),
    );
  }

  /** Open a project to carry on with it, or else a copy of it. @param {{id: string, editToken?: string}} address @param {boolean} carryOn */
  async open(address, carryOn) {
    const link = this.#store.draft.project;
    const editToken = address.editToken || (link?.id === address.id ? link.editToken : undefined);
    const project = await getProject({ ...address, editToken });
    if (carryOn && link?.id === project.id) return void this.#merge(project, { ...link, editToken });
    const contents = this.#read(project);
    const linked = carryOn && project.owned && typeof contents !== "string";
    await openContents(
      this.#workspace,
      titleOf(project),
      contents,
      linked ? this.#linkTo(project, contents, editToken) : undefined,
    );
  }

  /** Say if someone has saved since. It is only news, so a failure is not worth a message. */
  async lookForChanges() {
    const link = this.#store.draft.project;
    const project = link && (await getProject(link).catch(() => null));
    const isNewer = () => {
      const now = this.#store.draft.project;
      return Boolean(project && now?.id === project.id && project.revision > now.revision);
    };
    if (!project || !isNewer()) return;
    const run = () => isNewer() && this.#merge(project, link);
    notify(this.#news(project), { lasting: true, action: { label: gettext("Bring in the changes"), run } });
  }

  /** @returns {Promise<boolean>} whether it became a new project */
  async save() {
    const link = this.#store.draft.project;
    if (!link) return this.saveAsNew();
    try {
      await this.#send((contents) => reviseProject(link, contents));
      return false;
    } catch (error) {
      if (!(error instanceof ApiError && [403, 404, 409].includes(error.status))) throw error;
      if (error.status === 409) return this.#settleConflict(link);
      return this.saveAsNew(
        gettext("That project was deleted, or its edit link was withdrawn. Save your plans as a new one."),
      );
    }
  }

  async saveAsNew(
    words = gettext("Every plan is saved with its results and studies, for any computer that reaches this server."),
  ) {
    const { draft, plan } = this.#store;
    const name = el("input", {
      value: draft.project?.name ?? (plan.place || plan.name),
      maxlength: NAME_LENGTH,
      autofocus: true,
    });
    const body = column(el("p", {}, words), labelled(gettext("Name of the project"), name));
    if (!(await ask(gettext("Save to server"), body, gettext("Save")))) return false;
    await this.#send((contents) => createProject(name.value, contents));
    return true;
  }

  /** @param {(contents: object) => Promise<Project & {edit_token?: string}>} send */
  async #send(send) {
    const { draft } = this.#store;
    const contents = contentsOf(draft, this.#workspace.runs.resultsOf(draft.plans));
    const project = await send(contents);
    const link = this.#linkTo(project, contents, project.edit_token ?? draft.project?.editToken);
    // Steps from before a colleague's changes came in keep their revision, so saving one is still a conflict.
    const isSame = (/** @type {Draft} */ step) =>
      step.project?.id === draft.project?.id && step.project?.revision === draft.project?.revision;
    this.#store.amend((step) => (isSame(step) ? { ...step, project: link } : step));
    notify(gettext("“%(name)s” is saved on the server.", { name: titleOf(project) }));
  }

  /** @param {ProjectLink} link */
  async #settleConflict(link) {
    const project = await getProject(link);
    const theirs = this.#read(project);
    const { clashes } = mergedPlans(
      link.digests,
      this.#store.draft.plans,
      typeof theirs === "string" ? [] : theirs.plans,
      this.#digest,
    );
    const names = clashes.map(titleOf).join(" · ");
    const outlook = names
      ? gettext("You both changed %(names)s. Joining keeps theirs, and yours as a copy.", { names })
      : gettext("You changed different plans, so joining keeps all the changes.");
    const body = column(el("p", {}, this.#news(project)), el("p", {}, outlook));
    const choices = { apart: gettext("Save as a new project"), join: gettext("Join and save") };
    const choice = await choose(gettext("Not saved yet"), body, choices);
    if (choice === "apart") return this.saveAsNew();
    return choice === "join" && this.#merge(project, link) ? this.save() : false;
  }

  /** @param {Project} project @param {ProjectLink} link @returns {boolean} false if it cannot be read */
  #merge(project, link) {
    const theirs = this.#read(project);
    if (typeof theirs === "string") {
      notify(theirs, { error: true });
      return false;
    }
    const { runs } = this.#workspace;
    const merged = mergedPlans(link.digests, this.#store.draft.plans, theirs.plans, this.#digest);
    const { clashes } = merged;
    const plans = clashes.length > 0 ? joinPlans(merged.plans, clashes).plans : merged.plans;
    const copies = plans.slice(merged.plans.length);
    runs.adopt(runs.resultsOf(clashes), new Map(clashes.map(({ id }, index) => [id, copies[index].id])));
    runs.adopt(theirs.results);
    this.#store.change({ plans, project: this.#linkTo(project, theirs, link.editToken) });
    if (copies.length > 0)
      notify(gettext("Your own changes are kept in %(names)s.", { names: copies.map(titleOf).join(" · ") }));
    return true;
  }

  /** @param {Project} project */
  #read = (project) => readContents(project.contents, titleOf(project), this.#defaults);

  /** @param {Project} project */
  #news = (project) =>
    gettext("“%(name)s” was saved from another computer at %(time)s.", {
      name: titleOf(project),
      time: dateTime(project.modified),
    });

  /** @param {Project} project @param {ProjectContents} contents @param {string} [editToken] @returns {ProjectLink} */
  #linkTo({ id, name, revision }, { plans, results }, editToken) {
    const digests = Object.fromEntries(plans.map((plan) => [plan.id, this.#digest(plan)]));
    return { id, name, revision, editToken, digests, resultIds: idsOf(results) };
  }
}
