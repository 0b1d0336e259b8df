// The page /s/{id}/.
import { evaluationPath } from "../api/evaluations.js";
import { getPresets } from "../api/presets.js";
import { gettext } from "../i18n.js";
import { settingsView, stationsView } from "../ui/assumptions.js";
import { byId, el, fill } from "../ui/dom.js";
import { downloadButton, evaluationDownloads } from "../ui/downloads.js";
import { currentLayer } from "../ui/legend.js";
import { copyLink, pageId, showTitle, startPage } from "../ui/page.js";
import { untilEnded, whyNoResult } from "../ui/progress.js";
import { shareButton } from "../ui/share.js";
import { getStudy, studyPath } from "./api.js";
import { baselineRules, baselineStage, baselineViews } from "./baseline_result.js";
import { optimiseRules, optimiseViews } from "./optimise_result.js";
import { outageViews } from "./outage_result.js";
import { Stage } from "./stage.js";
import { section } from "./tables.js";

/** @param {Study} study @param {Presets} presets */
function assumptions(study, presets) {
  const { settings } = study.request;
  if (study.kind === "baseline")
    return section(gettext("Assumptions"), baselineRules(study, presets), settingsView(settings, presets));
  const { stations } = study.request;
  return section(
    gettext("Assumptions"),
    study.kind === "optimise" && optimiseRules(study),
    settingsView({ ...settings, grid: study.result?.grid ?? settings.grid }, presets),
    stations.length > 0 && stationsView(stations, presets),
  );
}

/** @param {Study} study @param {Stage | null} stage */
async function resultViews(study, stage) {
  if (study.kind === "baseline" && study.result) return baselineViews(study, study.result);
  if (study.kind === "outage" && study.result && stage) return outageViews(study, study.result, stage);
  if (study.kind === "optimise" && study.result && stage) {
    const best = evaluationPath(study.result.evaluation);
    byId("actions").lastChild?.before(downloadButton(() => evaluationDownloads(best, currentLayer())));
    return optimiseViews(study, study.result, stage);
  }
  return [el("p", { class: "callout error" }, whyNoResult(study))];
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
  fill(byId("results"), ...(await resultViews(study, stage)), assumptions(study, presets));
});
