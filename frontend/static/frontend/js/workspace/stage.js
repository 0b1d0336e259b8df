import { evaluationPath } from "../api/evaluations.js";
import { latitude, longitude } from "../format.js";
import { toPosition } from "../geo/longitudes.js";
import { gettext } from "../i18n.js";
import { BandsLayer } from "../map/bands.js";
import { isDrawing } from "../map/drawing_bar.js";
import { addGround } from "../map/ground.js";
import { RegionLayer } from "../map/region.js";
import { StationsLayer } from "../map/stations.js";
import { layerSwitch } from "../results/layers.js";
import { showLegend } from "../results/legend.js";
import { openPopup, probe } from "../results/probe.js";
import { isPlaced, withoutStation, withSettings, withStationChanged, withStations } from "../state/plan.js";
import { defaultSection } from "../state/settings_table.js";
import { button, buttonRow, byId, column, el, fill, iconButton } from "../ui/dom.js";
import { segments } from "../ui/segments.js";
import { drawRegion } from "./sources.js";

/** @param {Workspace} workspace @param {string} id @param {L.LatLng} latlng */
function openStationMenu(workspace, id, latlng) {
  const { store, map } = workspace;
  const station = store.plan.stations.filter(isPlaced).find((row) => row.id === id);
  if (!station) return;
  workspace.selectedId = id;
  workspace.redraw();
  workspace.events.dispatchEvent(new Event("select"));
  /** @param {(plan: Plan) => Plan} edit */
  const acting = (edit) => () => {
    map.getContainer().focus();
    store.edit(edit);
  };
  const toggle = button(
    station.enabled ? gettext("Switch off") : gettext("Switch on"),
    acting((plan) => withStationChanged(plan, id, { enabled: !station.enabled })),
  );
  const owner = button(
    station.fixed ? gettext("Mark as our own") : gettext("Mark as a neighbour's"),
    acting((plan) => withStationChanged(plan, id, { fixed: !station.fixed })),
  );
  const remove = button(
    gettext("Delete"),
    acting((plan) => withoutStation(plan, id)),
  );
  const place = el("p", { class: "muted" }, `${latitude(station.lat)}  ${longitude(station.lon)}`);
  const menu = column(el("div", {}, el("strong", {}, station.name), place), buttonRow(toggle, remove), owner);
  openPopup(map, latlng, menu, { minWidth: 180 });
  toggle.focus({ preventScroll: true });
}

/** @param {Workspace} workspace @param {L.LatLng} latlng */
function onMapClick(workspace, latlng) {
  const { store, map, outcome } = workspace;
  const add = () => store.edit((plan) => withStations(plan, [toPosition(latlng)]));
  if (workspace.tool === "add") return add();
  const addHere = button(gettext("Add a station here"), () => {
    add();
    workspace.useTool("add");
  });
  const evaluation = outcome.isBehind ? null : outcome.shown?.evaluation;
  if (evaluation)
    return probe(map, latlng, { path: evaluationPath(evaluation.id), settings: evaluation.settings }, addHere);
  openPopup(map, latlng, column(el("p", {}, gettext("Press Evaluate to read the values here.")), addHere));
}

/** @param {Workspace} workspace */
function mountTools(workspace) {
  const options = [
    { value: "add", label: gettext("Add stations"), icon: "plus" },
    { value: "read", label: gettext("Read values"), icon: "target" },
    { value: "region", label: gettext("Draw region"), icon: "region" },
  ];
  const tools = segments(gettext("What a click on the map does"), options, (tool) =>
    tool === "add" || tool === "read" ? workspace.useTool(tool) : drawRegion(workspace),
  );
  const fit = iconButton("fit", gettext("Show the whole plan"), () => workspace.fit());
  fill(
    byId("map-tools"),
    tools.element,
    el(
      "div",
      { class: "row" },
      layerSwitch(() => workspace.refresh()),
      fit,
    ),
    el("div", { class: "tool-line" }, byId("preview-flag")),
  );
  workspace.watch(() => {
    tools.press(workspace.tool);
    workspace.map.getContainer().classList.toggle("adding", workspace.tool === "add");
  });
}

/** The map, with its tools and legend. @param {Workspace} workspace */
export function mountStage(workspace) {
  const { store, map, outcome } = workspace;
  const [bands, region] = [new BandsLayer(map), new RegionLayer(map)];
  const stations = new StationsLayer(map, {
    onMove: (id, position) => store.edit((plan) => withStationChanged(plan, id, { ...position }), `move ${id}`),
    onMoveEnd: () => store.endGesture(),
    onSelect: (id, latlng) => openStationMenu(workspace, id, latlng),
    onDelete: (id) => store.edit((plan) => withoutStation(plan, id)),
  });
  const showGround = addGround(map, stations);
  mountTools(workspace);
  // Its first click would add a station.
  map.doubleClickZoom.disable();
  let dismissing = false;
  map.on("preclick", () => {
    dismissing = workspace.tool === "add" && Boolean(map.getPane("popupPane")?.childElementCount);
  });
  map.on("click", ({ latlng, originalEvent }) => {
    if (!dismissing && !isDrawing(map) && originalEvent.detail < 2) onMapClick(workspace, latlng);
    dismissing = false;
  });
  byId("skip-map").addEventListener("click", (event) => {
    event.preventDefault();
    byId("results").focus();
  });
  store.watch(() => map.closePopup());

  async function modelDetection() {
    store.edit((plan) => withSettings(plan, { detection: defaultSection("detection", workspace.presets) }));
  }

  /** @type {unknown} */
  let drawn;
  workspace.watch(() => {
    const { shown, errors } = outcome;
    stations.show(store.plan.stations.filter(isPlaced));
    stations.mark("selected", [workspace.selectedId]);
    stations.mark(
      "wrong",
      errors.map(({ stationId }) => stationId),
    );
    region.show(store.plan.settings);
    showGround(store.plan.settings);
    if (shown === drawn) return;
    drawn = shown;
    const preview = Boolean(shown && !shown.evaluation);
    bands.show(shown?.contours ?? null, { preview });
    showLegend(byId("legend"), shown ? [shown.contours] : [], modelDetection);
    byId("preview-flag").hidden = !preview;
  });
}
