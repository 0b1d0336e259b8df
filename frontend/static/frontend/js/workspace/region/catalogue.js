import { listUploads } from "../../api/uploads.js";
import { catalogueDialog, inBrief } from "../../catalogues/dialog.js";
import { titleOf } from "../../format.js";
import { gettext } from "../../i18n.js";
import { whenChanged } from "../../state/digests.js";
import { withSettings } from "../../state/plan.js";
import { button, byId, column, el, fill, icon, select } from "../../ui/dom.js";
import { report } from "../../ui/notices.js";

/** The caller's catalogues. @type {Schemas["ListedCatalogue"][]} */
let own = [];

/** @param {Workspace} workspace @param {File[]} [files] left out, the dialog asks for them */
export async function addCatalogue(workspace, files) {
  workspace.openTab("region-tab");
  const edit = workspace.editorOfPlan();
  const added = await catalogueDialog(workspace.presets.limits.upload_bytes, files);
  if (!added) return;
  own = [added, ...own];
  edit((plan) => withSettings(plan, { catalogue: added.id }));
}

/** The choice of a catalogue in the Region tab. @param {Workspace} workspace */
export function mountCatalogue(workspace) {
  const { store } = workspace;
  const [section, choice, about] = [byId("catalogue-choice"), el("div", { class: "grow" }), column()];

  /** @param {string} id */
  const choose = (id) => store.edit((plan) => withSettings(plan, { catalogue: id || null }));

  function draw() {
    const id = store.plan.settings.catalogue ?? "";
    const current = own.find((one) => one.id === id);
    const options = [
      { value: "", label: gettext("No catalogue") },
      ...(id && !current ? [{ value: id, label: gettext("The catalogue that came with this plan") }] : []),
      ...own.map((one) => ({ value: one.id, label: titleOf(one) })),
    ];
    const [control, focused] = [select(options, id, choose), choice.contains(document.activeElement)];
    control.setAttribute("aria-label", gettext("Catalogue of strokes"));
    fill(choice, control).hidden = options.length === 1;
    if (focused) control.focus();
    const note = id
      ? gettext("A catalogue shows where the old network found strokes, so it undercounts that network's gaps.")
      : gettext("With a catalogue of located strokes, every result also gives the share of them that is covered.");
    fill(about, current && el("p", {}, inBrief(current)), el("small", {}, note));
  }

  fill(
    section,
    el("h3", {}, gettext("Where lightning falls")),
    el(
      "div",
      { class: "row" },
      choice,
      button([icon("upload"), gettext("Add a catalogue")], () => addCatalogue(workspace).catch(report)),
    ),
    about,
  );
  // Anywhere else on the page, a dropped file is told by its content.
  section.addEventListener("drop", (event) => {
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    event.stopPropagation();
    document.body.classList.remove("dropping");
    addCatalogue(workspace, [...event.dataTransfer.files]).catch(report);
  });
  listUploads("catalogues").then((listed) => {
    own = listed;
    draw();
  }, report);
  const show = whenChanged((/** @type {unknown} */ _id) => draw());
  store.watch(() => show(store.plan.settings.catalogue));
}
