import { exact } from "../format.js";
import { gettext } from "../i18n.js";
import { HATCHED } from "../map/bands.js";
import { hasLook, setLook } from "../map/looks.js";
import { countsEfficiency, errorLayerOf, LAYERS } from "../state/settings_table.js";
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

/** @param {Contours[]} shown @param {import("../ui/dom.js").Child} [further] */
function looks(shown, further) {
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
    further,
  );
}

/** For bands that are kinds of place. @param {Contours} contours @param {(keyof typeof HATCH_LABELS)[]} hatches */
function classKey({ label, legend, names }, hatches) {
  /** @param {string} paint @param {string} name */
  const key = (paint, name) => el("span", { class: "legend-key" }, swatch(paint), name);
  const keys = [
    ...legend.map((band, index) => key(band.fill, names[index])),
    ...hatches.map((name) => key(`url(#hatch-${name})`, HATCH_LABELS[name])),
  ];
  return [el("strong", {}, label), el("div", { class: "legend-head" }, ...keys)];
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
  const { layer, unit, names, settings } = shown[0];
  const hatches = HATCHED.filter(
    (name) => shown.some((contours) => contours[name]) || (name === "cannot_locate" && unit === "km"),
  );
  if (names.length > 0) {
    // With no model of detection, that layer only says whether enough stations are in range.
    const model =
      layer === "detection_efficiency" && onModelDetection && button(gettext("Model it"), whileBusy(onModelDetection));
    fill(container, ...classKey(shown[0], hatches), looks(shown, model));
    return;
  }
  // Where more than this layer decides, the lines are no band's edge.
  const isOwn = layer !== errorLayerOf(settings) || countsEfficiency(settings);
  const hasOwnLines = LAYERS[layer].kind === "error" && isOwn && shown.some((one) => one.threshold_lines?.length);
  const line = el("span", { class: "legend-key" }, el("span", { class: "legend-line" }), gettext("Edge of coverage"));
  fill(container, ...colourScale(shown[0], hatches, hasOwnLines && line), looks(shown));
}
