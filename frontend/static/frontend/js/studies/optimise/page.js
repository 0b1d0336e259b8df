// The page of the optimise study.
import { evaluationPath } from "../../api/evaluations.js";
import { gettext } from "../../i18n.js";
import { districtTable } from "../../results/district_table.js";
import { mapDownloads } from "../../results/downloads.js";
import { warningList } from "../../results/figures.js";
import { tableChart } from "../../ui/chart.js";
import { el, icon } from "../../ui/dom.js";
import { partViews } from "../../ui/parts.js";
import { note, section } from "../../ui/tables.js";
import { studyPath } from "../api.js";
import { keyed, layoutOf, Stage } from "../stage.js";
import { formOf } from "./form.js";
import { addSiteLayers, extentOf } from "./site_layers.js";

/** @param {Asked<"optimise">} study */
export function stage({ request }) {
  const shown = new Stage(request, extentOf(request));
  addSiteLayers(shown.map)(request);
  return shown;
}

/** @param {Asked<"optimise">} study */
export function layout(study) {
  const stations = [...study.request.stations, ...(study.result?.sites ?? [])];
  return { ...layoutOf(study), stations, study: formOf(study.request) };
}

/** @param {Finished<"optimise">} study */
export const downloads = ({ result }) => mapDownloads(evaluationPath(result.evaluation));

/** @param {Asked<"optimise">["request"]} request */
function mapKey({ stations, candidates, allowed, excluded }) {
  return el(
    "p",
    { class: "row wrap keys" },
    stations.length > 0 && keyed("existing", gettext("Existing")),
    keyed("added", gettext("New")),
    candidates && keyed("candidates", gettext("Candidate sites")),
    allowed && keyed("allowed", gettext("Allowed area")),
    excluded && keyed("excluded", gettext("Excluded areas")),
  );
}

/** @param {Part[]} curve */
function curveView(curve) {
  const caveat = gettext(
    "Each point is a full evaluation of the first stations in the list above. A study for just that many may place them better, so run one before you buy fewer.",
  );
  return section(
    gettext("How many are worth buying?"),
    tableChart(gettext("Coverage against the number of stations added"), curve),
    note(caveat),
    el("details", {}, el("summary", {}, gettext("As a table")), ...partViews(curve)),
  );
}

/** @param {Finished<"optimise">} study @param {Stage} stage */
export async function views({ id, request, result, shown }, stage) {
  const { sites, before_evaluation, comparison } = result;
  const stations = [...request.stations, ...sites];
  function showSites() {
    stage.stations.show(stations);
    stage.stations.mark("added", [...stations.keys()].slice(request.stations.length).map(String));
  }
  const after = { value: "after", label: gettext("After"), path: studyPath(id), onShow: showSites };
  const before = before_evaluation && {
    value: "before",
    label: gettext("Before"),
    path: evaluationPath(before_evaluation),
    onShow: () => stage.stations.show(request.stations),
  };
  await stage.showMaps(result.grid, before ? [before, after] : [after], "after", sites);
  const compare = [icon("columns"), gettext("Compare before and after")];
  return [
    ...partViews([...shown.headline, ...shown.conclusion]),
    comparison && el("a", { class: "button", href: `/c/${comparison}/` }, ...compare),
    ...warningList(result.warnings),
    ...partViews(shown.sites, stage.pointers(stations)),
    mapKey(request),
    districtTable(shown.districts),
    ...partViews(
      shown.critical,
      stage.pointers(stations, (_, table) => table),
    ),
    curveView(shown.curve),
  ];
}
