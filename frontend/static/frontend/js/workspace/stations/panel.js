import { gettext } from "../../i18n.js";
import { enabledStations, withoutStation, withStationChanged, withStations } from "../../state/plan.js";
import { button, byId, column, el, fill, icon } from "../../ui/dom.js";
import { importInto, pickLayout } from "../sources.js";
import { ownColumns } from "./own_columns.js";
import { selectionTools } from "./selection.js";
import { StationTable } from "./table.js";

/** The Stations tab. @param {Workspace} workspace */
export function mountStations(workspace) {
  const { store, outcome } = workspace;
  const table = new StationTable(workspace.presets, {
    onChange: (id, changes) => store.edit((plan) => withStationChanged(plan, id, changes)),
    onDelete(id) {
      store.edit((plan) => withoutStation(plan, id));
      addRow.focus({ preventScroll: true });
    },
    onFocus(id) {
      workspace.selectedId = id;
      workspace.redraw();
    },
  });
  const addRow = button([icon("plus"), gettext("Add a row")], () => {
    store.edit((plan) => withStations(plan, [{}]));
    table.reveal(store.plan.stations[store.plan.stations.length - 1].id, "lat");
  });
  const columns = ownColumns(() => workspace.redraw());
  const selection = selectionTools(workspace, () => table.matching());
  const empty = el(
    "p",
    { class: "empty" },
    gettext("No stations yet. Click the map to add one, pick a layout, or import or paste your list."),
  );
  const sources = el(
    "div",
    { class: "row" },
    button([icon("shape"), gettext("Layouts")], () => pickLayout(workspace), { class: "grow" }),
    button([icon("upload"), gettext("Import or paste")], () => importInto(workspace), { class: "grow" }),
  );
  const neighbours = el("small", { id: "neighbour-count" });
  const rowTools = el("div", { class: "row spread" }, addRow, columns.toggle);
  fill(byId("stations-panel"), column(sources, empty, neighbours, selection, rowTools, columns.choices, table.element));

  workspace.watch(() => {
    const { plan } = store;
    const [on, all] = [enabledStations(plan).length, plan.stations.length];
    byId("station-count").textContent = on === all ? String(all) : `${on}/${all}`;
    const fixed = enabledStations(plan).filter((station) => station.fixed).length;
    neighbours.textContent = gettext("▲ %(own)s own and ■ %(fixed)s of neighbours are switched on.", {
      own: on - fixed,
      fixed,
    });
    neighbours.hidden = fixed === 0;
    [empty.hidden, columns.toggle.hidden, selection.hidden] = [all > 0, all === 0, all < 2];
    const own = columns.shown(plan, outcome.errors);
    byId("page").style.setProperty("--own-columns", String(own.length && own.length + 0.8));
    byId("stations-panel").classList.toggle("with-sensors", own.length > 0);
    table.show(plan, outcome.errors, workspace.selectedId, own);
  });
  workspace.events.addEventListener("select", () => workspace.selectedId && table.reveal(workspace.selectedId));
  return table;
}
