import { exact } from "../format.js";
import { gettext } from "../i18n.js";
import { HATCHED } from "../map/bands.js";
import { linkValue, updateLink } from "../state/link.js";
import { LAYERS } from "../state/settings_table.js";
import { el, fill, select, svg } from "../ui/dom.js";

const CHOICES = Object.entries(LAYERS)
  .filter(([, layer]) => layer.menu_label)
  .map(([value, layer]) => ({ value, label: layer.menu_label }));

const HATCH_LABELS = {
  cannot_locate: gettext("Cannot locate"),
  gained: gettext("Newly located"),
  lost: gettext("No longer located"),
};

/** The layer that the address asks for, or the mean error. */
export const currentLayer = () => (CHOICES.find(({ value }) => value === linkValue("layer")) ?? CHOICES[0]).value;

/** @param {() => unknown} onChange read the choice with `currentLayer` */
export function layerSwitch(onChange) {
  const control = select(CHOICES, currentLayer(), (layer) => {
    updateLink({ layer });
    onChange();
  });
  control.setAttribute("aria-label", gettext("Layer"));
  return control;
}

/** @param {string} paint */
function swatch(paint) {
  return svg(
    "svg",
    { class: "swatch", "aria-hidden": "true" },
    svg("rect", { width: "100%", height: "100%", fill: paint }),
  );
}

/**
 * @param {HTMLElement} container
 * @param {Contours[]} shown the maps that share this scale; none hides the legend
 */
export function showLegend(container, shown) {
  container.hidden = shown.length === 0;
  if (container.hidden) return;
  const { layer, label, unit, legend } = shown[0];
  // A difference of counts has an open first band, and keeps its edges labelled.
  const isCount = layer === "stations_in_range" && legend[0].lower !== null;
  const isShare = layer === "detection_efficiency";
  const steps = legend.map(({ lower, upper, fill: paint }) => {
    if (isCount && lower !== null) {
      const counts = upper === null ? `${lower}+` : upper - lower > 1 ? `${lower}–${upper - 1}` : String(lower);
      return el("li", { class: "counts" }, swatch(paint), el("span", {}, counts));
    }
    const tick = lower === null ? "" : exact(isShare ? lower * 100 : lower).replace("-", "−");
    return el("li", {}, swatch(paint), el("span", {}, tick));
  });
  const hatches = HATCHED.filter(
    (name) => shown.some((contours) => contours[name]) || (name === "cannot_locate" && unit === "km"),
  );
  // On these layers the lines still follow the mean error, and so are no band's edge.
  const hasOwnLines =
    ["rms_error_km", "ellipse_major_km"].includes(layer) && shown.some((one) => one.threshold_lines?.length);
  const shownUnit = isShare ? "%" : unit;
  fill(
    container,
    el(
      "div",
      { class: "legend-head" },
      el("strong", {}, shownUnit ? `${label} (${shownUnit})` : label),
      hasOwnLines && el("span", { class: "legend-key" }, el("span", { class: "legend-line" }), gettext("Mean error")),
      ...hatches.map((name) => el("span", { class: "legend-key" }, swatch(`url(#hatch-${name})`), HATCH_LABELS[name])),
    ),
    el("ol", { class: "legend-scale" }, ...steps),
  );
}
