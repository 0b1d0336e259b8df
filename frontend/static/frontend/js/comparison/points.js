import { distance, titleOf } from "../format.js";
import { toPosition } from "../geo/longitudes.js";
import { gettext } from "../i18n.js";
import { pointCard } from "../results/point_card.js";
import { markCell, readPoint } from "../results/probe.js";
import { errorLayerOf } from "../state/settings_table.js";
import { el, fill, iconButton } from "../ui/dom.js";
import { tag } from "./table.js";

/** @param {PointValues | HTMLElement} values @param {PointValues | HTMLElement} base an element is a refusal @param {Evaluation[]} evaluations */
function changeFromFirst(values, base, evaluations) {
  const layers = new Set(evaluations.map(({ settings }) => errorLayerOf(settings)));
  const layer = layers.size === 1 ? [...layers][0] : "mean_error_km";
  const [own, first] = [values, base].map((one) => (one instanceof HTMLElement ? null : (one[layer] ?? null)));
  if (own === null || first === null || own === first) return null;
  const size = { size: distance(Math.abs(own - first)) };
  return own < first
    ? el("p", { class: "good" }, gettext("%(size)s better than A", size))
    : el("p", { class: "bad" }, gettext("%(size)s worse than A", size));
}

/**
 * A click on any map reads that point in every layout. The maps are too small for popups, so the values go beside them.
 * @param {import("./maps.js").ComparisonMaps} maps
 * @param {Evaluation[]} evaluations
 * @param {HTMLElement} container
 */
export function readPointsOnClick(maps, evaluations, container) {
  /** @type {L.Layer[]} */
  let marks = [];
  let latest = 0;
  function clear() {
    for (const mark of marks) mark.remove();
    marks = [];
    fill(container);
  }

  /** @param {{latlng: L.LatLng}} event */
  async function read({ latlng }) {
    const ticket = ++latest;
    const replies = await Promise.all(
      evaluations.map(({ settings }, index) =>
        readPoint({ path: maps.pathOf(index), settings }, toPosition(latlng), () => read({ latlng })),
      ),
    );
    if (ticket !== latest) return;
    clear();
    container.append(
      el(
        "div",
        { class: "row spread" },
        el("h2", {}, gettext("At this point")),
        iconButton("close", gettext("Close"), clear),
      ),
    );
    for (const [index, values] of replies.entries()) {
      const heading = el("h3", { class: "row" }, tag(index), titleOf(evaluations[index]));
      const body = values instanceof HTMLElement ? values : pointCard(values, evaluations[index].settings);
      container.append(el("div", { class: "card" }, heading, changeFromFirst(values, replies[0], evaluations), body));
      if (!(values instanceof HTMLElement))
        marks.push(
          markCell(maps.all[index], values),
          markCell(maps.all[evaluations.length], { ...values, ellipse: null }),
        );
    }
    container.children[1].scrollIntoView({ block: "nearest" });
  }
  for (const map of maps.all) map.on("click", read);
}
