// Draws the base map's quarter of a million points in a few milliseconds. Lines are projected once and cut into
// short runs with bounding boxes; a run that is out of sight or smaller than a pixel costs one segment.
const RUN_POINTS = 32;

/** @typedef {{left: number, top: number, right: number, bottom: number}} Box in world widths, from the north-west */
/** @typedef {Box & {points: Float64Array}} Run */
/** @typedef {Box & {runs: Run[]}} Outline */

/** @param {Float64Array} points @returns {Run} */
function boxed(points) {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (let i = 0; i < points.length; i += 2) {
    left = Math.min(left, points[i]);
    right = Math.max(right, points[i]);
    top = Math.min(top, points[i + 1]);
    bottom = Math.max(bottom, points[i + 1]);
  }
  return { left, top, right, bottom, points };
}

/** @param {GeoJSON.Position[]} line @returns {Outline} */
export function toOutline(line) {
  const points = new Float64Array(line.length * 2);
  line.forEach(([lon, lat], i) => {
    points[2 * i] = lon / 360 + 0.5;
    points[2 * i + 1] = 0.5 - Math.atanh(Math.sin((Math.max(lat, -86) * Math.PI) / 180)) / (2 * Math.PI);
  });
  const runs = [];
  for (let start = 0; start < line.length - 1; start += RUN_POINTS) {
    runs.push(boxed(points.subarray(2 * start, 2 * (start + RUN_POINTS + 1))));
  }
  const { left, top, right, bottom } = boxed(points);
  return { left, top, right, bottom, runs };
}

/** @param {Box} a @param {Box} b */
const apart = (a, b) => a.right < b.left || a.left > b.right || a.bottom < b.top || a.top > b.bottom;

/**
 * @param {Outline[]} outlines
 * @param {L.Map} map
 * @param {boolean} forStroke leaves out the edges where the data is cut at 180°
 * @returns {Path2D} what the map's window shows of them, in container pixels
 */
export function trace(outlines, map, forStroke) {
  const path = new Path2D();
  const scale = 256 * 2 ** map.getZoom();
  const size = map.getSize();
  const origin = map.containerPointToLayerPoint([0, 0]).add(map.getPixelOrigin());
  const top = origin.y / scale;
  for (let world = Math.floor(origin.x / scale); world * scale < origin.x + size.x; world++) {
    const left = origin.x / scale - world;
    const view = { left, top, right: left + size.x / scale, bottom: top + size.y / scale };
    for (const outline of outlines) {
      if (apart(outline, view) || spanOf(outline) * scale < 1.5) continue;
      const [x, y] = outline.runs[0].points;
      path.moveTo((x - left) * scale, (y - top) * scale);
      for (const run of outline.runs) {
        const { points } = run;
        const last = points.length - 2;
        const stride = apart(run, view) ? last : 2 * Math.ceil(last / (spanOf(run) * scale + 1));
        for (let from = 0; from < last; from += stride) {
          const to = Math.min(from + stride, last);
          const alongCut = forStroke && points[to] % 1 === 0 && points[from] % 1 === 0;
          path[alongCut ? "moveTo" : "lineTo"]((points[to] - left) * scale, (points[to + 1] - top) * scale);
        }
      }
    }
  }
  return path;
}

/** @param {Box} box */
const spanOf = (box) => Math.max(box.right - box.left, box.bottom - box.top);
