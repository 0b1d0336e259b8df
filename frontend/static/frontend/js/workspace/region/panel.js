import { areasMeet } from "../../geo/areas.js";
import { gettext, ngettext } from "../../i18n.js";
import { canEdit, editPolygons } from "../../map/polygon_editing.js";
import { withRegion } from "../../state/plan.js";
import { button, buttonRow, byId, el, fill, icon } from "../../ui/dom.js";
import { notify } from "../../ui/notices.js";
import { drawRegion, importInto } from "../sources.js";
import { mountKeyPlaces } from "./key_places.js";
import { placeSearch } from "./search.js";

/** The part of the Region tab that an error belongs to, if any. @param {PlacedError} error */
export function regionPart({ stationId, field }) {
  const [name] = field.split(".");
  if (stationId || !["region", "districts", "key_places", "terrain", "catalogue"].includes(name)) return null;
  return name === "districts" ? "region" : name;
}

/** @param {Workspace} workspace */
async function editRegion(workspace) {
  const [{ place, settings }, edit] = [workspace.store.plan, workspace.editorOfPlan()];
  const region = settings.region && (await editPolygons(workspace.map, settings.region));
  if (!region) return;
  /** @type {Schemas["District"][]} */
  const districts = settings.districts ?? [];
  const outside = districts.filter(({ geometry }) => !areasMeet(region, geometry));
  const kept = districts.filter((district) => !outside.includes(district));
  // The documents call a region by its name, which this outline no longer has.
  const mark = gettext("%(name)s, edited", { name: "" });
  const name = !place || place.endsWith(mark) ? place : gettext("%(name)s, edited", { name: place });
  edit((plan) => withRegion(plan, region, kept, name));
  const names = outside.map((district) => district.name).join(", ");
  if (names)
    notify(gettext("Removed the districts that now lie outside the region: %(names)s", { names }), { lasting: true });
}

/** @param {Plan} plan */
function summary({ place, settings: { region, districts } }) {
  if (!region) return [el("small", {}, gettext("With a region, every result gives the share of it that is covered."))];
  const names = (districts ?? []).map((/** @type {{name: string}} */ { name }) => name);
  return [
    el("strong", {}, place || gettext("A region of your own")),
    names.length > 0 &&
      el(
        "details",
        {},
        el("summary", {}, ngettext("%(count)s district", "%(count)s districts", names.length)),
        el("small", {}, names.join(" · ")),
      ),
  ];
}

/** The Region tab, and the search box above the map. @param {Workspace} workspace */
export function mountRegion(workspace) {
  const { store, outcome } = workspace;
  const edit = button([icon("pencil"), gettext("Edit")], () => editRegion(workspace));
  const remove = button(gettext("Remove"), () => store.edit((plan) => withRegion(plan, null)));
  const chosen = el("div", { id: "region-summary" });
  fill(byId("find-place"), placeSearch(workspace, gettext("Find a place")));
  fill(
    byId("region-choice"),
    el("h3", {}, gettext("Region to serve")),
    placeSearch(workspace, gettext("Region by name")),
    buttonRow(
      button([icon("region"), gettext("Draw")], () => drawRegion(workspace)),
      button([icon("upload"), gettext("Import")], () => importInto(workspace, { kind: "region" })),
      edit,
      remove,
    ),
    chosen,
  );

  mountKeyPlaces(workspace);

  /** @type {unknown[]} */
  let drawn = [];
  workspace.watch(() => {
    for (const part of ["region", "key_places", "terrain", "catalogue"])
      byId(`${part}-error`).textContent = outcome.errors.find((error) => regionPart(error) === part)?.message ?? "";
    const { place, settings } = store.plan;
    const wanted = [place, settings.region, settings.districts];
    if (wanted.every((part, index) => part === drawn[index])) return;
    drawn = wanted;
    remove.hidden = !settings.region;
    edit.hidden = !settings.region || !canEdit(settings.region);
    fill(chosen, ...summary(store.plan));
  });
}
