import { gettext } from "../../i18n.js";
import { importDialog } from "../../importing/dialog.js";
import { KEY_PLACE_COLOUR } from "../../map/key_places.js";
import { drawLine, drawPoint, drawPolygon } from "../../map/polygon_drawing.js";
import { withSettings } from "../../state/plan.js";
import { button, byId, el, fill, icon, iconButton } from "../../ui/dom.js";

/** @typedef {import("../workspace.js").Workspace} Workspace */

/** @param {(places: KeyPlace[]) => KeyPlace[]} change @returns {(plan: Plan) => Plan} */
const changing = (change) => (plan) => {
  const places = change(plan.settings.key_places ?? []);
  return withSettings(plan, { key_places: places.length > 0 ? places : null });
};

/** @param {Workspace} workspace @param {(map: L.Map, prompt: string, color: string) => Promise<KeyPlace["geometry"] | null>} draw */
async function addDrawn(workspace, draw) {
  const edit = workspace.editorOfPlan();
  const geometry = await draw(workspace.map, gettext("Mark the key place"), KEY_PLACE_COLOUR);
  if (!geometry) return;
  edit(
    changing((places) => [...places, { name: gettext("Place %(number)s", { number: places.length + 1 }), geometry }]),
  );
  [...byId("key-places").querySelectorAll("input")].at(-1)?.select();
}

/** @param {Workspace} workspace */
async function addImported(workspace) {
  const edit = workspace.editorOfPlan();
  const added = /** @type {KeyPlace[] | undefined} */ ((await importDialog({ kind: "key_places" }))?.keyPlaces);
  if (added) edit(changing((places) => [...places, ...added]));
}

/** Their part of the Region tab. @param {Workspace} workspace */
export function mountKeyPlaces(workspace) {
  const { store } = workspace;
  const list = el("div", { class: "stack tight" });
  fill(
    byId("key-places"),
    el("h3", {}, gettext("Key places")),
    el("small", {}, gettext("A city, an airport or a power line. Each passes or fails the target as a whole.")),
    el(
      "div",
      { class: "row wrap", role: "group", "aria-label": gettext("Add key places") },
      button([icon("plus"), gettext("Point")], () => addDrawn(workspace, drawPoint)),
      button([icon("plus"), gettext("Line")], () => addDrawn(workspace, drawLine)),
      button([icon("plus"), gettext("Polygon")], () => addDrawn(workspace, drawPolygon)),
      button([icon("upload"), gettext("From a file")], () => addImported(workspace)),
    ),
    list,
  );

  /** @param {KeyPlace} place @param {number} index */
  function row({ name }, index) {
    /** @param {string} typed */
    const rename = (typed) =>
      store.edit(changing((places) => places.map((one, at) => (at === index ? { ...one, name: typed } : one))));
    const remove = () => store.edit(changing((places) => places.filter((_, at) => at !== index)));
    const label = gettext("Name of key place %(number)s", { number: index + 1 });
    return el(
      "div",
      { class: "row" },
      el("input", {
        value: name,
        class: "grow",
        maxlength: 200,
        "aria-label": label,
        onchange: (event) => rename(event.target.value),
      }),
      iconButton("trash", gettext("Delete %(name)s", { name }), remove),
    );
  }

  /** @type {KeyPlace[]} */
  let drawn = [];
  store.watch(() => {
    /** @type {KeyPlace[]} */
    const places = store.plan.settings.key_places ?? [];
    const isSame =
      places.length === drawn.length && places.every(({ geometry }, index) => geometry === drawn[index].geometry);
    drawn = places;
    // Rebuilding the rows after a rename would swallow the click that ended it.
    if (!isSame) return void fill(list, ...places.map(row));
    for (const [index, input] of list.querySelectorAll("input").entries())
      if (input !== document.activeElement) input.value = places[index].name;
  });
}
