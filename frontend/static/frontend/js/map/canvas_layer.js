/**
 * A canvas that always covers the map's window and is painted afresh whenever the view changes.
 * @param {L.Map} map
 * @param {string} pane
 * @param {(context: CanvasRenderingContext2D) => void} paint in container pixels
 * @returns {() => void} asks for a repaint
 */
export function addCanvas(map, pane, paint) {
  const canvas = L.DomUtil.create("canvas", "map-canvas", map.getPane(pane));
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  let frame = 0;

  function repaint() {
    frame = 0;
    const { x: width, y: height } = map.getSize();
    const ratio = Math.min(devicePixelRatio, 2);
    canvas.width = width * ratio;
    canvas.height = height * ratio;
    canvas.style.width = `${width}px`;
    canvas.style.height = `${height}px`;
    L.DomUtil.setPosition(canvas, map.containerPointToLayerPoint([0, 0]));
    context.scale(ratio, ratio);
    paint(context);
  }

  let removed = false;
  function schedule() {
    if (!removed) frame ||= requestAnimationFrame(repaint);
  }
  map.on("move zoom resize", schedule);
  map.on("unload", () => {
    removed = true;
    cancelAnimationFrame(frame);
  });
  schedule();
  return schedule;
}
