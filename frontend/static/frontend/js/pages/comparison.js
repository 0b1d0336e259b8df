import { comparisonPath, getComparison } from "../api/comparisons.js";
import { cancel, follow, isPending } from "../api/jobs.js";
import { getPresets } from "../api/presets.js";
import { ComparisonMaps } from "../comparison/maps.js";
import { readPointsOnClick } from "../comparison/points.js";
import { clippedNotice, mismatchNotice, rerun } from "../comparison/reruns.js";
import { comparisonTables, tag } from "../comparison/table.js";
import { letter, titleOf } from "../format.js";
import { gettext } from "../i18n.js";
import { downloadButton, reportDownloads } from "../results/downloads.js";
import { warningList } from "../results/figures.js";
import { currentLayer, layerSwitch, offerLayers } from "../results/layers.js";
import { showLegend } from "../results/legend.js";
import { shareButton } from "../results/share.js";
import { stationsView } from "../results/station_list.js";
import { linkValue, updateLink } from "../state/link.js";
import { byId, el, fill } from "../ui/dom.js";
import { report } from "../ui/notices.js";
import { copyLink, pageId, showTitle, startPage } from "../ui/page.js";
import { partViews } from "../ui/parts.js";
import { progressView, whyNoResult } from "../ui/progress.js";
import { segments } from "../ui/segments.js";

const path = comparisonPath(pageId);

/** @param {Comparison} comparison @returns {Promise<Comparison>} once its evaluations have ended */
async function untilEnded(comparison) {
  if (!isPending(comparison)) return comparison;
  const isOwn = comparison.evaluations.some((one) => one.owned && isPending(one));
  const view = progressView(isOwn ? () => cancel(path) : undefined);
  /** @param {Comparison} latest */
  function update({ evaluations, status }) {
    view.update({
      status,
      progress: evaluations.reduce((sum, { progress = 0 }) => sum + progress, 0) / evaluations.length,
    });
  }
  update(comparison);
  fill(byId("maps"), view.element);
  return follow(path, update, view.lostTouch).finally(() => view.element.remove());
}

/** @param {Schemas["ComparedEvaluation"]} evaluation @param {number} index @param {Presets} presets */
function particulars(evaluation, index, presets) {
  const { id, deleted, result, shown, stations } = evaluation;
  const link = deleted
    ? el("p", { class: "muted" }, gettext("Its owner has deleted this evaluation. The comparison keeps a copy."))
    : el("a", { href: `/e/${id}/` }, gettext("Open it alone, with its downloads"));
  const body = el(
    "div",
    { class: "stack tight" },
    link,
    ...partViews(shown?.settings),
    stationsView(stations, presets),
  );
  const warnings = warningList(result?.warnings.filter(({ details }) => !details?.grid) ?? []);
  return el(
    "div",
    { class: "stack tight" },
    el("details", {}, el("summary", {}, tag(index), " ", titleOf(evaluation)), body),
    ...warnings,
    evaluation.status !== "done" &&
      !isPending(evaluation) &&
      el("p", { class: "callout error" }, whyNoResult(evaluation)),
  );
}

/** @param {Comparison} comparison */
async function showMaps(comparison) {
  offerLayers(...comparison.evaluations.map(({ settings }) => settings));
  const maps = new ComparisonMaps(byId("maps"), comparison);
  const others = comparison.evaluations.map((_, index) => index).slice(1);
  const chosen = () => others.find((index) => String(index) === linkValue("difference")) ?? null;
  const options = others.map((index) => ({
    value: String(index),
    label: others.length > 1 ? `${letter(index)} − A` : gettext("Difference"),
  }));
  const modes = segments(gettext("Maps"), [{ value: "", label: gettext("Side by side") }, ...options], (value) => {
    updateLink({ difference: value || null });
    draw();
  });
  async function draw() {
    const [layer, other] = [currentLayer(), chosen()];
    modes.press(String(other ?? ""));
    maps.arrange(other);
    const loaded = (await maps.load(layer, other).catch((error) => report(error, draw))) ?? [];
    if (layer !== currentLayer() || other !== chosen()) return;
    maps.show(loaded);
    showLegend(byId("legend"), loaded, () => rerun(comparison, ({ settings }) => ({ ...settings, detection: {} })));
  }
  fill(byId("map-tools"), modes.element, layerSwitch(draw));
  readPointsOnClick(maps, comparison.evaluations, byId("point-values"));
  const drawn = draw();
  maps.openView();
  await drawn;
  return maps;
}

startPage(async () => {
  const [first, presets] = await Promise.all([getComparison(pageId), getPresets()]);
  showTitle({ ...first, name: first.name || first.evaluations.map(titleOf).join(" / ") });
  byId("page").classList.toggle("many", first.evaluations.length > 2);
  /** @type {ComparisonMaps | undefined} */
  let maps;
  fill(
    byId("actions"),
    shareButton(first, () => maps?.visible ?? null),
    copyLink("comparison", pageId),
  );
  const comparison = await untilEnded(first);
  const { evaluations } = comparison;
  const about = [
    el("h3", {}, gettext("Assumptions")),
    ...evaluations.map((evaluation, index) => particulars(evaluation, index, presets)),
  ];
  if (comparison.status !== "done") {
    const advice = gettext(
      "Not every layout was computed, so there is nothing to compare. Copy them to your workspace to try again.",
    );
    fill(byId("maps"), el("p", { class: "empty" }, advice));
    fill(byId("figures"), ...about);
    return;
  }
  byId("page").firstElementChild?.after(mismatchNotice(comparison) ?? "");
  fill(
    byId("figures"),
    ...comparisonTables(comparison),
    ...clippedNotice(comparison),
    el("div", { class: "stack tight" }, ...about),
  );
  const hasDistricts = comparison.evaluations.some(({ result }) => result?.districts);
  byId("actions").lastChild?.before(downloadButton(() => reportDownloads(path, hasDistricts)));
  maps = await showMaps(comparison);
});
