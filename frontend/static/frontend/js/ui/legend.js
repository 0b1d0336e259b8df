import { exact } from "../format.js";
import { gettext } from "../i18n.js";
import { HATCHED } from "../map/bands.js";
import { linkValue, updateLink } from "../state/link.js";
import { el, fill, select, svg } from "./dom.js";

const LAYERS = [
  { value: "mean_error_km", label: gettext("Mean error") },
  { value: "rms_error_km", label: gettext("RMS error") },
  { value: "ellipse_major_km", label: gettext("Error ellipse (semi-major)") },
  { value: "detection_efficiency", label: gettext("Detection efficiency") },
  { value: "stations_in_range", label: gettext("Stations in range") },
];

const HATCH_LABELS = {
  cannot_locate: gettext("Cannot locate"),
  gained: gettext("Newly located"),
  lost: gettext("No longer located"),
};

/** The layer that the address asks for, or the mean error. */
export const currentLayer = () => (LAYERS.find(({ value }) => value === linkValue("layer")) ?? LAYERS[0]).value;

/** @param {() => unknown} onChange read the choice with `currentLayer` */
export function layerSwitch(onChange) {
  const control = select(LAYERS, currentLayer(), (layer) => {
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
