// The page /s/{id}/.
import { getPresets } from "../api/presets.js";
import { gettext } from "../i18n.js";
import { downloadButton, reportDownloads } from "../results/downloads.js";
import { shareButton } from "../results/share.js";
import { stationsView } from "../results/station_list.js";
import { byId, el, fill } from "../ui/dom.js";
import { copyLink, pageId, showTitle, startPage } from "../ui/page.js";
import { partViews } from "../ui/parts.js";
import { untilEnded, whyNoResult } from "../ui/progress.js";
import { section } from "../ui/tables.js";
import { getStudy, studyPath } from "./api.js";
import { kindOf } from "./kinds.js";

/** @param {Study} study @param {Presets} presets */
function assumptions({ request, shown }, presets) {
  const { stations } = /** @type {{stations?: Station[]}} */ (request);
  const list = stations?.length ? stationsView(stations, presets) : null;
  return (shown || list) && section(gettext("Assumptions"), ...partViews(shown?.settings), list);
}

/** @param {Study} study */
function downloads(study) {
  const [path, kind] = [studyPath(study.id), kindOf(study)];
  const mapped = study.result && "grid" in study.result && study.result.grid;
  const figures = { label: gettext("The study's figures"), note: gettext("The table, for a spreadsheet") };
  return [
    ...reportDownloads(path, mapped && study.request.settings?.districts?.length),
    { path: `${path}results.csv`, ...figures, query: { worded: true } },
    ...(kind.downloads?.(study) ?? []),
  ];
}

startPage(async () => {
  const [asked, presets] = await Promise.all([getStudy(pageId), getPresets()]);
  const kind = kindOf(asked);
  showTitle(asked);
  const stage = kind.stage(asked);
  fill(
    byId("actions"),
    shareButton(asked, () => stage?.map ?? null),
    kind.layout && copyLink("study", pageId),
  );
  const progress = el("div");
  fill(byId("results"), progress, assumptions(asked, presets));
  const study = await untilEnded(studyPath(pageId), asked, progress);
  if (study.result) byId("actions").firstChild?.after(downloadButton(() => downloads(study)));
  const views = study.result
    ? await kind.views(study, stage)
    : [el("p", { class: "callout error" }, whyNoResult(study))];
  fill(byId("results"), ...views, assumptions(study, presets));
});
