import { getProject, renewEditToken } from "../../api/projects.js";
import { titleOf } from "../../format.js";
import { gettext } from "../../i18n.js";
import { linkField, localNote } from "../../results/share.js";
import { linkValue } from "../../state/link.js";
import { contentsOf, projectFile } from "../../state/project.js";
import { debounced } from "../../state/timing.js";
import { openDialog } from "../../ui/dialog.js";
import { button, buttonRow, byId, column, el, filePicker, fill, icon, iconButton } from "../../ui/dom.js";
import { failureView, report, whileBusy } from "../../ui/notices.js";
import { saveFile } from "../../ui/save_file.js";
import { openProject } from "./opening.js";
import { ServerCopy } from "./server_copy.js";

/** A plan's digest reads its whole region, so it waits for a drag to end. */
const SETTLE_MS = 250;

/** The project's two links, and the ways to leave it. @param {Workspace} workspace @param {ServerCopy} server */
async function shareProject({ store }, server) {
  const link = store.draft.project;
  if (!link) return;
  const project = await getProject(link);
  const editing = column();
  /** The server keeps only a hash of the token, so another computer must make a new one. @param {string} [token] */
  function showEditLink(token) {
    const again = button(gettext("Make a new edit link"), () =>
      renew().catch((error) => editing.append(failureView(error))),
    );
    fill(
      editing,
      el("p", {}, gettext("With the edit link, a colleague carries on and saves to this project.")),
      token && linkField(`${project.share_url}#edit=${token}`, gettext("Edit link")).element,
      buttonRow(again, el("small", {}, gettext("Earlier edit links then stop working."))),
    );
  }
  async function renew() {
    const { edit_token: editToken } = await renewEditToken(store.draft.project ?? project);
    store.amend((step) =>
      step.project?.id === project.id ? { ...step, project: { ...step.project, editToken } } : step,
    );
    showEditLink(editToken);
  }
  showEditLink(link.editToken);
  const reading = column(
    el("p", {}, gettext("With this link, anyone can read and copy the plans and results, as last saved.")),
    linkField(project.share_url, gettext("Link")).element,
  );
  const actions = [
    button(gettext("Stop saving to it"), () => [dialog.close(), store.change({ project: null })]),
    button(gettext("Save as a new project"), () => [dialog.close(), server.saveAsNew().catch(report)]),
  ];
  const body = el("div", { class: "stack" }, reading, editing, localNote(project.share_url));
  const dialog = openDialog(titleOf(project), body, { actions });
}

/** A project's page leads here with ?project=ID, and with #edit= and any token to carry on. @param {ServerCopy} server */
function openFromAddress(server) {
  const [id, editToken] = [new URLSearchParams(location.search).get("project"), linkValue("edit")];
  if (!id) return server.lookForChanges();
  history.replaceState(null, "", location.pathname);
  const open = () => {
    server.open({ id, editToken: editToken ?? "" }, editToken !== null).catch((error) => report(error, open));
  };
  open();
}

/** The buttons that save every plan, to a file or to the server, and that open a file. @param {Workspace} workspace */
export function mountProject(workspace) {
  const { store, runs } = workspace;
  const server = new ServerCopy(workspace);
  const picker = filePicker(([file]) => openProject(workspace, file).catch(report), { accept: ".json" });
  function download() {
    const { draft, plan } = store;
    const file = projectFile(
      contentsOf(draft, runs.resultsOf(draft.plans)),
      draft.project?.name || plan.place || titleOf(plan),
    );
    saveFile(file, file.name);
  }
  const save = button(
    "",
    whileBusy(async () => (await server.save()) && shareProject(workspace, server)),
    { id: "save-to-server" },
  );
  const share = iconButton(
    "link",
    gettext("Share the project"),
    whileBusy(() => shareProject(workspace, server)),
  );
  fill(
    byId("project-actions"),
    picker,
    button([icon("upload"), gettext("Open project")], () => picker.click(), { class: "quiet" }),
    button([icon("download"), gettext("Save project")], download, {
      id: "save-as-file",
      class: "quiet",
      title: gettext("As a file"),
    }),
    save,
    share,
  );

  function show() {
    const { project } = store.draft;
    const [label, look] = server.isSaved
      ? [gettext("Saved"), "quiet"]
      : project
        ? [gettext("Save changes"), "unsaved"]
        : [gettext("Save to server"), "quiet"];
    if (save.textContent !== label) save.textContent = label;
    Object.assign(save, { className: look, title: project?.name ?? "", disabled: server.isSaved });
    share.hidden = !project;
  }
  show();
  workspace.watch(debounced(SETTLE_MS, show));
  openFromAddress(server);
  document.addEventListener("visibilitychange", () => document.hidden || server.lookForChanges());
}
