// The page /s/{id}/.
import { evaluationPath } from "../api/evaluations.js";
import { getPresets } from "../api/presets.js";
import { gettext } from "../i18n.js";
import { settingsView, stationsView } from "../results/assumptions.js";
import { downloadButton, mapDownloads, reportDownloads } from "../results/downloads.js";
import { shareButton } from "../results/share.js";
import { byId, el, fill } from "../ui/dom.js";
import { copyLink, pageId, showTitle, startPage } from "../ui/page.js";
import { untilEnded, whyNoResult } from "../ui/progress.js";
import { note, section } from "../ui/tables.js";
import { getStudy, studyPath } from "./api.js";
import { baselineRules, baselineStage, baselineViews } from "./baseline_result.js";
import { optimiseRules, optimiseViews } from "./optimise_result.js";
import { outageViews } from "./outage_result.js";
import { Stage } from "./stage.js";

/** @param {Study} study @param {Presets} presets */
function assumptions(study, presets) {
  const { settings } = study.request;
  if (study.kind === "baseline")
    return section(gettext("Assumptions"), baselineRules(study, presets), settingsView(settings));
  const { stations } = study.request;
  return section(
    gettext("Assumptions"),
    !settings.grid &&
      !settings.districts &&
      note(gettext("The study fitted a grid of its own, so its areas can differ from the workspace's by about 1%.")),
    study.kind === "optimise" && optimiseRules(study),
    settingsView({ ...settings, grid: study.result?.grid ?? settings.grid }, stations),
    stations.length > 0 && stationsView(stations, presets),
  );
}

/** @param {Study} study @param {Stage | null} stage */
async function resultViews(study, stage) {
  if (study.kind === "baseline" && study.result) return baselineViews(study, study.result);
  if (study.kind === "outage" && study.result && stage) return outageViews(study, study.result, stage);
  if (study.kind === "optimise" && study.result && stage) return optimiseViews(study, study.result, stage);
  return [el("p", { class: "callout error" }, whyNoResult(study))];
}

/** @param {Study} study */
function downloads(study) {
  const path = studyPath(study.id);
  const figures = { label: gettext("The study's figures"), note: gettext("The table, for a spreadsheet") };
  return [
    ...reportDownloads(path, study.kind !== "baseline" && study.request.settings.districts?.length),
    { path: `${path}results.csv`, ...figures, query: { worded: true } },
    ...(study.kind === "optimise" && study.result ? mapDownloads(evaluationPath(study.result.evaluation)) : []),
  ];
}

startPage(async () => {
  const [asked, presets] = await Promise.all([getStudy(pageId), getPresets()]);
  showTitle(asked);
  if (asked.kind === "baseline") baselineStage(asked, presets);
  const stage = asked.kind === "baseline" ? null : new Stage(asked);
  fill(
    byId("actions"),
    shareButton(asked, () => stage?.map ?? null),
    stage && copyLink("study", pageId),
  );
  const progress = el("div");
  fill(byId("results"), progress, assumptions(asked, presets));
  const study = await untilEnded(studyPath(pageId), asked, progress);
  if (study.result) byId("actions").firstChild?.after(downloadButton(() => downloads(study)));
  fill(byId("results"), ...(await resultViews(study, stage)), assumptions(study, presets));
});
