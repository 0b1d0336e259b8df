import { exact } from "../format.js";
import { gettext } from "../i18n.js";
import { HATCHED } from "../map/bands.js";
import { hasLook, setLook } from "../map/looks.js";
import { LAYERS } from "../state/settings_table.js";
import { button, el, fill, svg } from "../ui/dom.js";
import { whileBusy } from "../ui/notices.js";

const HATCH_LABELS = {
  cannot_locate: gettext("Cannot locate"),
  gained: gettext("Newly located"),
  lost: gettext("No longer located"),
};

/** @param {string} paint */
function swatch(paint) {
  return svg(
    "svg",
    { class: "swatch", "aria-hidden": "true" },
    svg("rect", { width: "100%", height: "100%", fill: paint }),
  );
}

/** @param {Contours[]} shown */
function looks(shown) {
  /** @param {"clip" | "fade"} look @param {string} label */
  const toggle = (look, label) =>
    el(
      "label",
      { class: "check" },
      el("input", {
        type: "checkbox",
        checked: hasLook(look),
        onchange: (event) => setLook(look, event.target.checked),
      }),
      label,
    );
  return el(
    "div",
    { class: "legend-controls" },
    shown.some(({ settings }) => settings.region) && toggle("clip", gettext("Clip to the region")),
    toggle("fade", gettext("See-through")),
  );
}

/** With no model of detection, the layer only says whether enough stations are in range. @param {Contours} contours @param {() => Promise<unknown>} [onModel] */
function rangeKey({ legend }, onModel) {
  /** @param {Band} band @param {string} label */
  const key = (band, label) => el("span", { class: "legend-key" }, swatch(band.fill), label);
  return [
    el(
      "div",
      { class: "legend-head" },
      el("strong", {}, gettext("Enough stations in range")),
      key(legend[legend.length - 1], gettext("In range")),
      key(legend[0], gettext("Out of range")),
    ),
    el(
      "div",
      { class: "legend-controls" },
      el("span", {}, gettext("Detection efficiency is not modelled.")),
      onModel && button(gettext("Model it"), whileBusy(onModel)),
    ),
  ];
}

/**
 * @param {Pick<Contours, "layer" | "label" | "unit" | "legend">} scale
 * @param {(keyof typeof HATCH_LABELS)[]} hatches
 * @param {import("../ui/dom.js").Child} [otherKey]
 */
export function colourScale({ layer, label, unit, legend }, hatches, otherKey) {
  // A difference of counts has an open first band, and keeps its edges labelled.
  const isCount = LAYERS[layer].kind === "count" && legend[0].lower !== null;
  const isShare = LAYERS[layer].kind === "share";
  const inMetres = LAYERS[layer].kind === "error" && legend.every(({ lower }) => Math.abs(lower ?? 0) < 3);
  const steps = legend.map(({ lower, upper, fill: paint }) => {
    if (isCount && lower !== null) {
      const counts = upper === null ? `${lower}+` : upper - lower > 1 ? `${lower}–${upper - 1}` : String(lower);
      return el("li", { class: "counts" }, swatch(paint), el("span", {}, counts));
    }
    const tick = lower === null ? "" : exact(lower * (isShare ? 100 : inMetres ? 1000 : 1)).replace("-", "−");
    return el("li", {}, swatch(paint), el("span", {}, tick));
  });
  const shownUnit = isShare ? "%" : inMetres ? "m" : unit;
  return [
    el(
      "div",
      { class: "legend-head" },
      el("strong", {}, shownUnit ? `${label} (${shownUnit})` : label),
      otherKey,
      ...hatches.map((name) => el("span", { class: "legend-key" }, swatch(`url(#hatch-${name})`), HATCH_LABELS[name])),
    ),
    el("ol", { class: "legend-scale" }, ...steps),
  ];
}

/**
 * @param {HTMLElement} container
 * @param {Contours[]} shown the maps that share this scale; none hides the legend
 * @param {() => Promise<unknown>} [onModelDetection] runs the same with `detection` on
 */
export function showLegend(container, shown, onModelDetection) {
  container.hidden = shown.length === 0;
  if (container.hidden) return;
  const { layer, unit, legend } = shown[0];
  const isDifference = legend[0].lower === null;
  if (
    layer === "detection_efficiency" &&
    !isDifference &&
    !shown.some(({ settings }) => settings.detection ?? settings.vhf)
  ) {
    fill(container, ...rangeKey(shown[0], onModelDetection), looks(shown));
    return;
  }
  const hatches = HATCHED.filter(
    (name) => shown.some((contours) => contours[name]) || (name === "cannot_locate" && unit === "km"),
  );
  // On these layers the lines still follow the mean error, and so are no band's edge.
  const hasOwnLines =
    LAYERS[layer].kind === "error" && layer !== "mean_error_km" && shown.some((one) => one.threshold_lines?.length);
  const line = el("span", { class: "legend-key" }, el("span", { class: "legend-line" }), gettext("Mean error"));
  fill(container, ...colourScale(shown[0], hatches, hasOwnLines && line), looks(shown));
}
