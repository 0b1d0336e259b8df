// The page of the optimise study.
import { evaluationPath } from "../../api/evaluations.js";
import { near } from "../../geo/longitudes.js";
import { gettext } from "../../i18n.js";
import { districtTable } from "../../results/district_table.js";
import { mapDownloads } from "../../results/downloads.js";
import { warningList } from "../../results/figures.js";
import { tableChart } from "../../ui/chart.js";
import { column, el, icon } from "../../ui/dom.js";
import { partViews } from "../../ui/parts.js";
import { studyPath } from "../api.js";
import { keyed, layoutOf, Stage } from "../stage.js";
import { actionViews, ruleViews } from "./actions.js";
import { formOf } from "./form.js";
import { addSiteLayers, extentOf } from "./site_layers.js";

/** @param {Asked<"optimise">} study */
export function stage({ request }) {
  const shown = new Stage(request, extentOf(request));
  addSiteLayers(shown.map)(request);
  return shown;
}

/** The stations once all is done. Earlier releases stored only the new sites. @param {Asked<"optimise">} study */
const finalStations = ({ request, result }) => result?.layout ?? [...request.stations, ...(result?.sites ?? [])];

/** @param {Asked<"optimise">} study */
export function layout(study) {
  const proposed = (study.result?.sites ?? []).map(({ name, lat, lon }) => ({ name, lat, lon }));
  return { ...layoutOf(study), stations: finalStations(study), study: { ...formOf(study.request), proposed } };
}

/** @param {Finished<"optimise">} study */
export const downloads = ({ result }) => mapDownloads(evaluationPath(result.evaluation));

/** Each kind of action has a class for its stations on the map, and a label in the key. */
const MARKS = {
  build: ["added", gettext("New")],
  replace: ["replaced", gettext("Sensor replaced")],
  move: ["moved", gettext("Moved here")],
};

/** @param {Finished<"optimise">} study @param {{kind: string}[]} actions */
function mapKey({ request: { stations, candidates, allowed, excluded } }, actions) {
  const marks = Object.entries(MARKS).filter(([kind]) => actions.some((action) => action.kind === kind));
  return el(
    "p",
    { class: "row wrap keys" },
    stations.length > 0 && keyed("existing", gettext("Existing")),
    ...marks.map(([, [mark, label]]) => keyed(mark, label)),
    candidates && keyed("candidates", gettext("Candidate sites")),
    allowed && keyed("allowed", gettext("Allowed area")),
    excluded && keyed("excluded", gettext("Excluded areas")),
  );
}

/** A line from where each moved station stood. @param {L.Map} map @param {Schemas["Action"][]} actions */
function moveLines(map, actions) {
  const style = { color: "#6b21a8", weight: 2.5, dashArray: "6 5", interactive: false, className: "move" };
  const lines = actions.flatMap(({ lat, lon, from_lat, from_lon }) => {
    if (from_lat === null || from_lon === null) return [];
    const to = L.latLng(lat, near(lon, map.getCenter().lng));
    return [L.polyline([L.latLng(from_lat, near(from_lon, to.lng)), to], style)];
  });
  return L.layerGroup(lines);
}

/** @param {Part[]} parts a heading, the table to draw, and a note */
function curveView([heading, curve, caveat]) {
  const [title, note] = partViews([heading, caveat]);
  const asTable = el("details", {}, el("summary", {}, gettext("As a table")), ...partViews([curve]));
  return column(title, tableChart(title.textContent, [curve]), note, asTable);
}

/** @param {Finished<"optimise">} study @param {Stage} stage */
export async function views(study, stage) {
  const { id, request, result, shown } = study;
  const { sites, before_evaluation, comparison } = result;
  const stations = finalStations(study);
  const actions =
    result.actions ?? sites.map((_, order) => ({ kind: "build", index: request.stations.length + order }));
  const moves = moveLines(stage.map, result.actions ?? []);
  /** @param {boolean} done whether to show the stations after the plan */
  function showStations(done) {
    stage.stations.show(done ? stations : request.stations);
    for (const [kind, [mark]] of Object.entries(MARKS)) {
      const own = actions.filter((action) => done && action.kind === kind).map(({ index }) => String(index));
      stage.stations.mark(mark, own);
    }
    stage.map[done ? "addLayer" : "removeLayer"](moves);
  }
  const after = { value: "after", label: gettext("After"), path: studyPath(id), onShow: () => showStations(true) };
  const before = before_evaluation && {
    value: "before",
    label: gettext("Before"),
    path: evaluationPath(before_evaluation),
    onShow: () => showStations(false),
  };
  await stage.showMaps(result.grid, before ? [before, after] : [after], "after", sites);
  const compare = [icon("columns"), gettext("Compare before and after")];
  const critical = shown.critical.flatMap((part) => {
    const layout = "key" in part && part.key === "before" ? request.stations : stations;
    return partViews(
      [part],
      stage.pointers(layout, (_, table) => table),
    );
  });
  return [
    ...partViews([...shown.headline, ...shown.conclusion, ...shown.targets, ...shown.basis]),
    ...warningList(result.warnings),
    ...partViews(shown.stages),
    mapKey(study, actions),
    actionViews(study, stage.pointers(stations)),
    ...ruleViews(study),
    curveView(shown.curve),
    ...partViews(shown.sensitivity),
    comparison && el("a", { class: "button", href: `/c/${comparison}/` }, ...compare),
    ...partViews(shown.key_places),
    districtTable(shown.districts),
    ...critical,
  ];
}
