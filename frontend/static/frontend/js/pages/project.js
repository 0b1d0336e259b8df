import { getPresets } from "../api/presets.js";
import { getProject } from "../api/projects.js";
import { dateTime, titleOf } from "../format.js";
import { gettext, ngettext } from "../i18n.js";
import { namedResults } from "../results/named.js";
import { linkValue } from "../state/link.js";
import { enabledStations } from "../state/plan.js";
import { projectFile, readContents } from "../state/project.js";
import { defaultSettings } from "../state/settings_table.js";
import { button, byId, el, fill, icon } from "../ui/dom.js";
import { copyLink, pageId, startPage } from "../ui/page.js";
import { saveFile } from "../ui/save_file.js";

/** @param {Plan} plan */
function planRow(plan) {
  const facts = [plan.place, ngettext("%(count)s station", "%(count)s stations", enabledStations(plan).length)];
  return el(
    "li",
    {},
    el("div", {}, el("strong", {}, titleOf(plan)), el("small", {}, facts.filter(Boolean).join(" · "))),
  );
}

startPage(async () => {
  const editToken = linkValue("edit") ?? "";
  const [project, presets] = await Promise.all([getProject({ id: pageId, editToken }), getPresets()]);
  const name = titleOf(project);
  document.title = `${name} · toaweb`;
  byId("title").textContent = name;
  byId("subtitle").textContent = gettext("A project, last saved at %(time)s", { time: dateTime(project.modified) });

  const file = () => projectFile(project.contents, name);
  const download = button([icon("download"), gettext("Download")], () => saveFile(file(), file().name));
  const contents = readContents(project.contents, name, defaultSettings(presets));
  if (typeof contents === "string") return void fill(byId("lists"), el("p", { class: "callout error" }, contents));
  const copy = copyLink("project", pageId);
  copy.classList.toggle("primary", !project.owned);
  const href = `${copy.href}#${new URLSearchParams({ edit: editToken })}`;
  const carryOn = project.owned && el("a", { class: "button primary", href }, gettext("Carry on in my workspace"));
  fill(byId("actions"), carryOn, copy, download);
  const withdrawn = gettext("This edit link no longer works. Ask for a new one; meanwhile you can read and copy.");
  fill(
    byId("lists"),
    editToken && !project.owned ? el("p", { class: "callout" }, withdrawn) : null,
    el(
      "section",
      { class: "stack tight" },
      el("h2", {}, gettext("Plans")),
      el("ul", { class: "works" }, ...contents.plans.map(planRow)),
    ),
    namedResults(gettext("Results"), contents.results),
  );
});
