// The controls that say where new stations may go.
import { boundsAround, polygonsOf } from "../../geo/longitudes.js";
import { gettext, ngettext } from "../../i18n.js";
import { importDialog } from "../../importing/dialog.js";
import { fitTo } from "../../map/create.js";
import { drawPolygon } from "../../map/polygon_drawing.js";
import { isPlaced, stationOf } from "../../state/plan.js";
import { button, el } from "../../ui/dom.js";
import { keyed } from "../stage.js";
import { AREA_COLOURS, extentOf } from "./site_layers.js";

/** A row as a candidate: a station that may have a cost of its own. @param {Record<string, any>} row @returns {Schemas["Candidate"]} */
export const candidateOf = (row) => ({ ...stationOf(row), site_cost: row.site_cost });

const WORDS = {
  candidates: {
    label: gettext("Candidate sites"),
    empty: gettext("A list to choose from, such as weather stations."),
    importing: gettext("Import candidate sites"),
    drawing: "",
    removing: gettext("Remove the candidate sites"),
  },
  allowed: {
    label: gettext("Allowed area"),
    empty: gettext("With no candidates, stations may go anywhere in it. Left out, it is the region to serve."),
    importing: gettext("Import an allowed area"),
    drawing: gettext("Draw an allowed area"),
    removing: gettext("Remove the allowed area"),
  },
  excluded: {
    label: gettext("Excluded areas"),
    empty: gettext("Lakes, reserves and other ground to keep off."),
    importing: gettext("Import an excluded area"),
    drawing: gettext("Draw an excluded area"),
    removing: gettext("Remove the excluded areas"),
  },
};

/** @param {keyof typeof WORDS} name @param {import("../fields.js").Fields} fields */
export function siteSource(name, fields) {
  const { map, presets, store } = fields.workspace;
  const words = WORDS[name];

  /** An area joins those of the plan on which it was begun. @param {Promise<Area | null | undefined>} coming */
  async function addArea(coming) {
    const edit = fields.workspace.editorOfPlan();
    const area = await coming;
    if (!area || name === "candidates") return;
    edit((plan) => {
      const coordinates = [plan.study[name], area].flatMap((one) => (one ? polygonsOf(one) : []));
      return { ...plan, study: { ...plan.study, [name]: { type: "MultiPolygon", coordinates } } };
    });
  }

  async function importFile() {
    const kind = name === "candidates" ? "stations" : "region";
    const accepted = await importDialog({ title: words.importing, kind, mostStations: presets.limits.candidates });
    if (!accepted) return;
    if (name === "candidates")
      fields.change({ candidates: accepted.stations.map(candidateOf), site_currency: accepted.currency ?? "" });
    else await addArea(Promise.resolve(accepted.region));
    const positions = [...extentOf(fields.form), ...store.plan.stations.filter(isPlaced)];
    if (name !== "excluded" && positions.length > 0) fitTo(map, boundsAround(positions), 0.25);
  }

  async function draw() {
    if (name === "candidates") return;
    await addArea(drawPolygon(map, words.drawing, AREA_COLOURS[name]));
  }

  const importing = button(gettext("Import"), importFile, { "aria-label": words.importing });
  const drawing = words.drawing && button(gettext("Draw"), draw, { "aria-label": words.drawing });
  const remove = button(gettext("Remove"), () => [fields.change({ [name]: null }), importing.focus()], {
    class: "quiet",
    "aria-label": words.removing,
  });
  const [status, error] = [el("small"), el("p", { class: "field-error" })];
  const head = el("div", { class: "row" }, el("span", { class: "grow" }, keyed(name, words.label)), drawing, importing);
  return {
    element: el(
      "div",
      { class: "site-source", role: "group", "aria-label": words.label },
      head,
      el("div", { class: "row spread" }, status, remove),
      error,
    ),
    /** @param {string} message */
    show(message) {
      const value = fields.form[name];
      if (!value) status.textContent = words.empty;
      else if (Array.isArray(value)) status.textContent = ngettext("%(count)s site", "%(count)s sites", value.length);
      else status.textContent = ngettext("%(count)s polygon", "%(count)s polygons", polygonsOf(value).length);
      remove.hidden = !value;
      error.textContent = message;
    },
  };
}
