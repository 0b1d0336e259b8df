import { ApiError } from "../../api/http.js";
import { placeLayout, placeShape } from "../../api/presets.js";
import { exact, fixed } from "../../format.js";
import { gettext } from "../../i18n.js";
import { figureButtons } from "../../results/paper_figures.js";
import { parseCoordinate, parseNumber } from "../../state/numbers.js";
import { openDialog } from "../../ui/dialog.js";
import { button, el, select, svg, uniqueId } from "../../ui/dom.js";
import { numberField, showValue } from "../../ui/field.js";
import { messageOf } from "../../ui/notices.js";
import { segments } from "../../ui/segments.js";

const inferredBadge = () =>
  el(
    "span",
    { class: "badge", title: gettext("The paper gives no coordinates for this layout.") },
    gettext("shape inferred"),
  );

/** @typedef {{stations: Station[], grid: Grid | null}} Placed */

/** @param {Layout} layout */
function sketch({ stations, settings: { grid } }) {
  const [lat, lon] = grid
    ? [(grid.south + grid.north) / 2, (grid.west + grid.east) / 2]
    : [stations[0].lat, stations[0].lon];
  const squeeze = Math.cos((lat * Math.PI) / 180);
  const dots = stations.map((station) =>
    svg("circle", { cx: (station.lon - lon) * squeeze, cy: lat - station.lat, r: 0.2 }),
  );
  return svg("svg", { class: "sketch", viewBox: "-1.8 -1.8 3.6 3.6", "aria-hidden": "true" }, ...dots);
}

/** @param {Layout} layout @param {() => unknown} onPick */
function layoutCard(layout, onPick) {
  const radii = layout.published.map((row) => `${fixed(row.equivalent_radius_km, 2)} km`).join(" / ");
  const words = el(
    "span",
    { class: "grow" },
    el("strong", {}, layout.name),
    el("small", {}, radii),
    el("small", {}, layout.source, " ", layout.shape_inferred && inferredBadge()),
  );
  return button([sketch(layout), words], onPick, { class: "choice", "data-layout": layout.id });
}

/**
 * Pick one of the paper's layouts or a regular shape, at any centre.
 * @param {Presets} presets
 * @param {Position} centre offered first
 * @returns {Promise<Placed | null>} null if cancelled
 */
export function layoutDialog(presets, centre) {
  /** @type {Placed | null} */
  let placed = null;
  const failure = el("p", { class: "callout error", role: "alert" });
  /** @param {string} label @param {string} unit @param {number} value @param {string} [help] */
  function field(label, unit, value, help) {
    const control = numberField({ label, unit, help }, () => control.setError());
    showValue(control.input, value);
    return control;
  }
  const fields = {
    lat: field(gettext("Centre latitude"), "°", Number(centre.lat.toFixed(1))),
    lon: field(gettext("Centre longitude"), "°", Number(centre.lon.toFixed(1))),
    baseline_km: field(gettext("Baseline"), "km", 200, gettext("Between neighbours on the ring.")),
    rotation_deg: field(gettext("Rotation"), "°", 0, gettext("Clockwise.")),
    sides: field(gettext("Sides"), "", 6),
  };
  const at = () => ({
    lat: parseCoordinate(fields.lat.input.value, "lat"),
    lon: parseCoordinate(fields.lon.input.value, "lon"),
  });

  /** @param {Promise<{stations: Station[], settings?: Settings}> | Layout} reply */
  async function finish(reply) {
    try {
      const { stations, settings } = await reply;
      placed = { stations, grid: settings?.grid ?? null };
      dialog.close();
    } catch (error) {
      const errors = error instanceof ApiError ? error.errors : [];
      for (const [name, control] of Object.entries(fields))
        control.setError(errors.find((item) => item.field === name)?.message);
      failure.textContent = errors.some((item) => (item.field ?? "") in fields) ? "" : messageOf(error);
    }
  }

  const moved = el("input", { type: "checkbox", onchange: () => show("paper") });
  const cards = presets.layouts.map((layout) =>
    layoutCard(layout, () => finish(moved.checked ? placeLayout(layout.id, at()) : layout)),
  );
  const thresholds = presets.layouts[0].published.map((row) => `${exact(row.threshold_km)} km`).join(" / ");
  const centreFields = el("div", { class: "field-pairs" }, fields.lat.element, fields.lon.element);
  const moveChoice = el("label", { class: "check" }, moved, gettext("Place at another centre"));
  const paper = el(
    "div",
    { class: "stack tight" },
    el(
      "p",
      { class: "muted" },
      gettext("Each shows its published equivalent radii, for errors under %(thresholds)s.", { thresholds }),
    ),
    el("div", { class: "layout-cards" }, ...cards),
  );

  const shape = select(
    presets.shapes.map(({ id, name }) => ({ value: id, label: name })),
    "square_centre",
    () => show("shape"),
  );
  shape.id = uniqueId();
  function place() {
    const names = /** @type {const} */ (["baseline_km", "rotation_deg", "sides"]).filter(
      (name) => !fields[name].element.hidden,
    );
    const sizes = Object.fromEntries(names.map((name) => [name, parseNumber(fields[name].input.value)]));
    finish(placeShape(shape.value, { ...at(), ...sizes }));
  }
  const shapes = el(
    "div",
    { class: "stack" },
    el(
      "div",
      { class: "field-pairs" },
      fields.baseline_km.element,
      fields.rotation_deg.element,
      el("div", { class: "field wide" }, el("label", { for: shape.id }, gettext("Shape")), shape),
      fields.sides.element,
    ),
    el("div", { class: "row" }, button(gettext("Place the stations"), place, { class: "primary" })),
  );
  const figures = el("div", { class: "stack tight" }, ...figureButtons(presets));

  const kinds = [
    { value: "paper", label: gettext("The paper's layouts") },
    { value: "shape", label: gettext("Regular shapes") },
    { value: "figures", label: gettext("Ready comparisons") },
  ];
  const tabs = segments(gettext("Kind of layout"), kinds, show);
  /** @param {string} kind */
  function show(kind) {
    tabs.press(kind);
    [paper.hidden, moveChoice.hidden] = [kind !== "paper", kind !== "paper"];
    [shapes.hidden, figures.hidden] = [kind !== "shape", kind !== "figures"];
    centreFields.hidden = !(kind === "shape" || (kind === "paper" && moved.checked));
    fields.sides.element.hidden = !shape.value.startsWith("polygon");
  }
  show("paper");
  const top = el("div", { class: "row wrap spread" }, tabs.element, moveChoice);
  const dialog = openDialog(
    gettext("Layouts"),
    el("div", { class: "stack" }, top, failure, centreFields, paper, shapes, figures),
    { wide: true },
  );
  return new Promise((resolve) => dialog.addEventListener("close", () => resolve(placed)));
}
