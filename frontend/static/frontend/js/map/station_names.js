const [HALF_MARKER_PX, LINE_PX, LONGEST_PX] = [9, 15, 160];

/** An estimate, since measuring would lay the page out at every move. @param {string} name */
const widthOf = (name) =>
  Math.min(
    LONGEST_PX,
    [...name].reduce((sum, letter) => sum + (letter >= "\u2e80" ? 13 : 7.5), 4),
  );

/**
 * The side of its marker on which each name covers no marker and no earlier name, or null where neither has room.
 * `from` and `to` are the pixels east of the station that the marker and its name then span.
 * @param {L.Point[]} points
 * @param {string[]} names
 */
export function placeNames(points, names) {
  const taken = points.map(({ x, y }) => ({ from: x - HALF_MARKER_PX, to: x + HALF_MARKER_PX, y }));
  return points.map(({ x, y }, index) => {
    const [near, far] = [HALF_MARKER_PX + 2, HALF_MARKER_PX + 2 + widthOf(names[index])];
    for (const { side, from, to } of [
      { side: "right", from: near, to: far },
      { side: "left", from: -far, to: -near },
    ]) {
      if (taken.some((other) => other.from < x + to && x + from < other.to && Math.abs(other.y - y) < LINE_PX))
        continue;
      taken.push({ from: x + from, to: x + to, y });
      return { side, from: Math.min(from, -near), to: Math.max(to, near) };
    }
    return { side: null, from: -near, to: near };
  });
}

/** @typedef {{latlng: L.LatLng, from: number, to: number}} Span a station with its name, as "stationlabels" events give it */

/**
 * @param {L.Map} map
 * @param {Span[]} spans
 * @returns {(left: number, right: number, y: number, margin: number) => boolean} whether a label there would touch one
 */
export function touchTest(map, spans) {
  const boxes = spans.map(({ latlng, from, to }) => ({ at: map.latLngToContainerPoint(latlng), from, to }));
  return (left, right, y, margin) =>
    boxes.some(({ at, from, to }) => Math.abs(at.y - y) < margin && at.x + from < right && left < at.x + to);
}
