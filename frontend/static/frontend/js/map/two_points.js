import { gettext } from "../i18n.js";
import { button } from "../ui/dom.js";
import { isDrawing, showDrawingBar } from "./drawing_bar.js";

const LEAST_DRAG_PX = 8;
const STYLE = { interactive: false, color: "#1f5fd6", weight: 2, dashArray: "6 4" };

/**
 * Let the user mark out a box or a line: by dragging, by two clicks, or by Enter at the crosshair.
 * @param {L.Map} map
 * @param {"box" | "line"} shape
 * @param {string} prompt
 * @returns {Promise<[L.LatLng, L.LatLng] | null>} null if cancelled
 */
export function pickTwoPoints(map, shape, prompt) {
  if (isDrawing(map)) return Promise.resolve(null);
  const container = map.getContainer();
  const sketch = L.layerGroup().addTo(map);
  const listening = new AbortController();
  /** @type {L.LatLng | null} */
  let first = null;
  let pressed = false;

  /** @param {L.LatLng} latlng */
  function stretch(latlng) {
    if (!first) return;
    const drawn =
      shape === "box" ? L.rectangle(L.latLngBounds(first, latlng), STYLE) : L.polyline([first, latlng], STYLE);
    sketch
      .clearLayers()
      .addLayer(drawn)
      .addLayer(L.circleMarker(first, { ...STYLE, radius: 3, dashArray: [] }));
  }

  return new Promise((resolve) => {
    /** @param {[L.LatLng, L.LatLng] | null} points */
    function end(points) {
      listening.abort();
      sketch.remove();
      map.off("click", onEnter).dragging.enable();
      // Letting go after Esc is a click, which the map must still ignore.
      const release = () => closeBar().then(() => resolve(points));
      if (pressed) addEventListener("pointerup", release, { once: true });
      else release();
    }
    /** @param {L.LatLng} latlng */
    function mark(latlng) {
      first ??= latlng;
      stretch(latlng);
      if (map.project(first).distanceTo(map.project(latlng)) >= LEAST_DRAG_PX) end([first, latlng]);
    }
    /** @param {L.LeafletMouseEvent} event */
    const onEnter = ({ originalEvent, latlng }) => originalEvent instanceof KeyboardEvent && mark(latlng);
    /** @param {"pointerdown" | "pointermove" | "pointerup"} type @param {(latlng: L.LatLng) => unknown} act */
    function on(type, act) {
      /** @param {PointerEvent} event */
      function listener(event) {
        if (event.button > 0 || /** @type {Element} */ (event.target).closest(".leaflet-control")) return;
        if (type === "pointerdown") container.setPointerCapture(event.pointerId);
        if (type !== "pointermove") pressed = type === "pointerdown";
        act(map.mouseEventToLatLng(event));
      }
      container.addEventListener(type, listener, { signal: listening.signal });
    }

    const cancel = () => end(null);
    const closeBar = showDrawingBar(map, prompt, [button(gettext("Cancel"), cancel)], cancel);
    on("pointerdown", (latlng) => first || mark(latlng));
    on("pointermove", stretch);
    on("pointerup", (latlng) => first && mark(latlng));
    map.on("click", onEnter).dragging.disable();
    container.focus({ preventScroll: true });
  });
}
