import { createEvaluation, evaluationPath, getContours, getEvaluation } from "../api/evaluations.js";
import { getPresets } from "../api/presets.js";
import { getSection } from "../api/sections.js";
import { gridBounds } from "../geo/longitudes.js";
import { gettext } from "../i18n.js";
import { BandsLayer } from "../map/bands.js";
import { createMap, fitTo } from "../map/create.js";
import { isDrawing } from "../map/drawing_bar.js";
import { addGround } from "../map/ground.js";
import { RegionLayer } from "../map/region.js";
import { StationsLayer } from "../map/stations.js";
import { downloadButton, evaluationDownloads } from "../results/downloads.js";
import { figureViews } from "../results/figures.js";
import { currentLayer, layerSwitch, offerLayers } from "../results/layers.js";
import { showLegend } from "../results/legend.js";
import { probe } from "../results/probe.js";
import { shareButton } from "../results/share.js";
import { stationsView } from "../results/station_list.js";
import { withAndWithoutButton } from "../results/terrain_comparison.js";
import { SectionTool } from "../section/tool.js";
import { restoreView, trackView } from "../state/link.js";
import { isAloft } from "../state/settings_table.js";
import { byId, el, fill } from "../ui/dom.js";
import { report } from "../ui/notices.js";
import { copyLink, pageId, showTitle, startPage } from "../ui/page.js";
import { partViews } from "../ui/parts.js";
import { untilEnded, whyNoResult } from "../ui/progress.js";

const path = evaluationPath(pageId);

/** A finished evaluation never changes, so other settings make a new one. @param {Evaluation} evaluation @param {Settings} changes */
async function rerun({ name, stations, settings }, changes) {
  const changed = await createEvaluation({ name, stations, ...settings, ...changes });
  location.assign(`/e/${changed.id}/#layer=${currentLayer()}`);
}

/** @param {L.Map} map @param {Evaluation} evaluation @param {Presets} presets */
async function showResult(map, evaluation, presets) {
  const { stations, settings, result } = evaluation;
  const shown = evaluation.shown ?? {};
  const assumptions = [
    el("div", { class: "stack tight" }, el("h3", {}, gettext("Assumptions")), ...partViews(shown.settings)),
    stationsView(stations, presets),
  ];
  if (!result) {
    fill(byId("results"), el("p", { class: "callout error" }, whyNoResult(evaluation)), ...assumptions);
    return;
  }
  fill(
    byId("results"),
    ...figureViews(shown, result.warnings, (grid) => rerun(evaluation, { grid })),
    settings.terrain && withAndWithoutButton(() => ({ name: evaluation.name, stations, ...settings })),
    ...assumptions,
  );
  byId("actions").lastChild?.before(downloadButton(() => evaluationDownloads(evaluation)));
  map.on("click", ({ latlng }) => isDrawing(map) || probe(map, latlng, { path, settings }));
  offerLayers(settings);
  const section = isAloft(settings) ? new SectionTool(map, (line, layer) => getSection(path, line, layer)) : null;
  section?.follow(settings);

  const bands = new BandsLayer(map);
  async function showLayer() {
    const layer = currentLayer();
    const contours = await getContours(`${path}contours.geojson`, { layer }).catch((error) => report(error, showLayer));
    if (layer !== currentLayer()) return;
    bands.show(contours ?? null);
    showLegend(byId("legend"), contours ? [contours] : [], () => rerun(evaluation, { detection: {} }));
  }
  fill(
    byId("map-tools"),
    el("p", { class: "hint floating" }, gettext("Click the map to read values")),
    section && el("div", { class: "aloft-bar floating" }, section.button),
    layerSwitch(showLayer),
  );
  await showLayer();
}

startPage(async () => {
  const [evaluation, presets] = await Promise.all([getEvaluation(pageId), getPresets()]);
  showTitle(evaluation);
  const map = createMap(byId("map"), gettext("Map of the evaluation"));
  fill(
    byId("actions"),
    shareButton(evaluation, () => map),
    copyLink("evaluation", pageId),
  );
  if (!restoreView(map)) fitTo(map, gridBounds(evaluation.settings.grid), 0.02);
  trackView(map);
  const markers = new StationsLayer(map);
  markers.show(evaluation.stations);
  addGround(map, markers)(evaluation.settings);
  new RegionLayer(map).show(evaluation.settings);
  await showResult(map, await untilEnded(path, evaluation, byId("results")), presets);
});
