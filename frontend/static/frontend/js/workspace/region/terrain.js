import { ApiError } from "../../api/http.js";
import { getTerrain } from "../../api/terrains.js";
import { listUploads } from "../../api/uploads.js";
import { exact, fixed, latitude, longitude } from "../../format.js";
import { gridBounds, gridHolds } from "../../geo/longitudes.js";
import { gettext } from "../../i18n.js";
import { uploadWithProgress } from "../../importing/uploading.js";
import { fitTo } from "../../map/create.js";
import { withAndWithoutButton } from "../../results/terrain_comparison.js";
import { whenChanged } from "../../state/digests.js";
import { enabledStations, isPlaced, requestOf, stationsMissing, withSettings } from "../../state/plan.js";
import { button, buttonRow, byId, el, filePicker, fill, icon, labelled, select } from "../../ui/dom.js";
import { failureView } from "../../ui/notices.js";

const FILE_TYPES = ".hgt,.hgts,.tif,.tiff,.img,.asc,.prj,.zip,.gz,.tgz,.tar";
const news = el("div", { class: "stack tight", role: "status" });

/** @param {Terrain} terrain */
const extentOf = ({ bounds }) => ({ ...bounds, step_deg: 0 });

/** The ways to answer a question about a file. @param {FieldError} error @param {(fields: Record<string, string>) => void} retry */
function answers({ field, choices = [] }, retry) {
  if (field !== "crs") return choices.map(({ value, label }) => button(label, () => retry({ unit: value })));
  const code = el("input", { placeholder: "EPSG:4326", size: 12, "aria-label": gettext("EPSG code") });
  return [code, button(gettext("Read again"), () => retry({ crs: code.value || code.placeholder }))];
}

/** Upload heights, and add them to those of the plan in hand. @param {Workspace} workspace @param {File[]} files */
export async function addTerrain(workspace, files) {
  const { store, presets, map } = workspace;
  const edit = workspace.editorOfPlan();
  workspace.openTab("region-tab");
  byId("terrain-choice").scrollIntoView({ block: "nearest" });

  /** @param {Record<string, string>} fields */
  async function send(fields) {
    const again = (/** @type {Record<string, string>} */ more) => send({ ...fields, ...more });
    const alone = fields.add_to && button(gettext("Use only the new heights"), () => again({ add_to: "" }));
    try {
      const terrain = await uploadWithProgress("terrains", files, fields, news, presets.limits.upload_bytes);
      if (!terrain || !edit((plan) => withSettings(plan, { terrain: terrain.id }))) return;
      if (store.plan.stations.length === 0) fitTo(map, gridBounds(extentOf(terrain)), 0.1);
      const mayBeFeet = terrain.problems.some(({ code }) => code === "maybe_feet");
      fill(news, mayBeFeet && button(gettext("The heights are in feet"), () => again({ unit: "feet" })), alone || null);
    } catch (error) {
      const offered = error instanceof ApiError ? answers(error.errors[0], again) : [];
      fill(
        news,
        failureView(error, () => again({})),
        buttonRow(...offered, alone || null),
      );
    }
  }
  await send({ add_to: store.plan.settings.terrain ?? "" });
}

/** @param {Terrain} terrain */
function describe({ name, bounds, step_arcsec, lowest_m, highest_m, reading, problems }) {
  const { south, north, west, east } = Object.fromEntries(
    Object.entries(bounds).map(([side, degrees]) => [side, Number(degrees.toFixed(2))]),
  );
  const facts = gettext("Heights every %(step)s″, from %(lowest)s to %(highest)s m", {
    step: exact(Number(step_arcsec.toPrecision(3))),
    lowest: fixed(lowest_m),
    highest: fixed(highest_m),
  });
  const lines = [facts, `${latitude(south)}–${latitude(north)}, ${longitude(west)}–${longitude(east)}`];
  return [
    el("div", {}, el("strong", {}, name), ...[...lines, ...reading.summary].map((line) => el("small", {}, line))),
    ...problems.map(({ message }) => el("p", { class: "callout" }, message)),
  ];
}

/** The terrain's part of the Region tab. @param {Workspace} workspace */
export function mountTerrain(workspace) {
  const { store, map } = workspace;
  /** @type {Terrain | null} */
  let terrain = null;
  /** @param {string | null} id */
  const use = (id) => store.edit((plan) => withSettings(plan, { terrain: id }));
  const picker = filePicker((files) => addTerrain(workspace, files), { accept: FILE_TYPES, multiple: true });
  const remove = button(gettext("Remove"), () => use(null), { "aria-label": gettext("Remove the terrain") });
  const compare = withAndWithoutButton(() => ({ name: store.plan.name, ...requestOf(store.plan) }));
  const missed = el(
    "div",
    { class: "callout" },
    el("p", {}, gettext("The terrain misses the network: no station stands on it.")),
    button(gettext("Show it"), () => terrain && fitTo(map, gridBounds(extentOf(terrain)), 0.1)),
  );
  const [chosen, earlier] = [el("div", { id: "terrain-summary", class: "stack tight" }), el("div")];
  fill(
    byId("terrain-choice"),
    el("h3", {}, gettext("Terrain")),
    buttonRow(
      button([icon("upload"), gettext("Add heights")], () => picker.click()),
      remove,
    ),
    picker,
    news,
    chosen,
    missed,
    earlier,
    compare,
  );

  async function offerEarlier() {
    const stored = await listUploads("terrains");
    if (store.plan.settings.terrain || stored.length === 0) return;
    const options = [{ value: "", label: "–" }, ...stored.map(({ id, name }) => ({ value: id, label: name }))];
    fill(earlier, labelled(gettext("Heights added earlier"), select(options, "", use)));
  }
  byId("region-tab").addEventListener("click", offerEarlier);

  /** @param {string | null} id */
  async function load(id) {
    const hint = gettext(
      "Hills delay signals and so shift the fixes. Drop in SRTM tiles (.hgt), .tif, .img or .asc files, or an archive of them, 30″ or finer.",
    );
    terrain = null;
    if (!news.querySelector("progress")) fill(news);
    fill(earlier);
    fill(chosen, !id && el("small", {}, hint));
    if (!id) return byId("region-panel").hidden || offerEarlier();
    // The preview says so if the terrain is gone.
    const found = await getTerrain(id).catch(() => null);
    if (!found || id !== store.plan.settings.terrain) return;
    terrain = found;
    fill(chosen, ...describe(found));
    workspace.redraw();
  }

  const show = whenChanged(load);
  workspace.watch(() => {
    const id = store.plan.settings.terrain ?? null;
    show(id);
    const [stations, extent] = [enabledStations(store.plan).filter(isPlaced), terrain && extentOf(terrain)];
    remove.hidden = !id;
    compare.hidden = !id || stationsMissing(store.plan) > 0;
    missed.hidden = !extent || stations.length === 0 || stations.some((station) => gridHolds(extent, station));
  });
}
