import { comparisonPath } from "../api/comparisons.js";
import { getContours } from "../api/evaluations.js";
import { letter, titleOf } from "../format.js";
import { gridAround } from "../geo/grids.js";
import { gridBounds } from "../geo/longitudes.js";
import { gettext } from "../i18n.js";
import { BandsLayer } from "../map/bands.js";
import { createMap, fitTo } from "../map/create.js";
import { addGround } from "../map/ground.js";
import { lockTogether } from "../map/lock.js";
import { RegionLayer } from "../map/region.js";
import { StationsLayer } from "../map/stations.js";
import { restoreView, trackView } from "../state/link.js";
import { el, fill } from "../ui/dom.js";
import { tag } from "./table.js";

const MOST_THRESHOLDS = 10;

/** @param {HTMLElement} container @param {string} label */
function addPane(container, label) {
  const [caption, mapElement] = [el("figcaption"), el("div", { class: "map" })];
  const element = el("figure", { class: "pane" }, caption, el("div", { class: "stage" }, mapElement));
  container.append(element);
  const map = createMap(mapElement, label);
  const stations = new StationsLayer(map);
  return {
    element,
    caption,
    map,
    bands: new BandsLayer(map),
    stations,
    showGround: addGround(map, stations),
    region: new RegionLayer(map),
  };
}

/** @param {Station} a @param {Station} b */
const samePlace = (a, b) => a.lat === b.lat && a.lon === b.lon;

/** A map for each layout and one for the difference, all locked together. */
export class ComparisonMaps {
  #comparison;
  #container;
  #sides;
  #difference;

  /** @param {HTMLElement} container @param {Comparison} comparison */
  constructor(container, comparison) {
    this.#comparison = comparison;
    this.#container = container;
    const { evaluations, shown } = comparison;
    container.dataset.panes = String(evaluations.length);
    this.#sides = evaluations.map((evaluation) => addPane(container, titleOf(evaluation)));
    this.#difference = addPane(container, gettext("Difference"));
    this.#difference.element.hidden = true;
    this.all = [...this.#sides, this.#difference].map(({ map }) => map);
    lockTogether(this.all);

    const headlines = shown?.headlines ?? [];
    for (const [index, { caption, stations, region, showGround }] of this.#sides.entries()) {
      const evaluation = evaluations[index];
      const { title, figure, words } = /** @type {Headline} */ (headlines[index]);
      const headline = el(
        "span",
        { class: "pane-figure" },
        el("small", {}, title),
        el("strong", {}, figure),
        el("span", {}, words),
      );
      fill(caption, tag(index), el("h2", { class: "grow" }, titleOf(evaluation)), headline);
      stations.show(evaluation.stations);
      region.show(evaluation.settings);
      showGround(evaluation.settings);
    }
  }

  /** Take the view from the link, or else show every grid. */
  openView() {
    const grids = this.#comparison.evaluations.map(({ settings }) => settings.grid);
    if (!restoreView(this.visible)) fitTo(this.visible, gridBounds(gridAround(grids)));
    for (const map of this.all) trackView(map);
  }

  get visible() {
    return (this.#difference.element.hidden ? this.#sides[0] : this.#difference).map;
  }

  /** @param {number} index */
  pathOf(index) {
    return `${comparisonPath(this.#comparison.id)}evaluations/${index}/`;
  }

  /** @param {string} layer @param {number | null} other the layout to set against the first, or null for side by side */
  load(layer, other) {
    if (other !== null)
      return Promise.all([
        getContours(`${comparisonPath(this.#comparison.id)}difference.geojson`, { layer, base: 0, other }),
      ]);
    // The thresholds decide the scale, so every map is given all of them.
    // All are judged by the first layout's target, which therefore leads.
    const [target] = this.#comparison.evaluations[0].settings.thresholds_km ?? [];
    const all = this.#comparison.table.map(({ threshold_km }) => threshold_km);
    const thresholds = [...new Set([target, ...all])].slice(0, MOST_THRESHOLDS);
    const query = { layer, thresholds_km: thresholds.join() };
    return Promise.all(this.#sides.map((_, index) => getContours(`${this.pathOf(index)}contours.geojson`, query)));
  }

  /** Arrange the maps as `load` was asked. @param {number | null} other */
  arrange(other) {
    const heightBefore = this.visible.getContainer().clientHeight;
    for (const { element } of this.#sides) element.hidden = other !== null;
    this.#difference.element.hidden = other === null;
    this.#container.dataset.panes = String(other === null ? this.#sides.length : 1);
    // One large map in place of two rows of small ones should show the same ground.
    const growth = this.visible.getContainer().clientHeight / heightBefore;
    if (growth !== 1)
      this.visible.invalidateSize({ animate: false }).setZoom(this.visible.getZoom() + Math.log2(growth));
    if (other !== null) this.#describeDifference(other);
  }

  /** @param {number} other */
  #describeDifference(other) {
    const [base, variant] = [0, other].map((index) => this.#comparison.evaluations[index]);
    const [here, there] = [base, variant].map(({ settings }) => gridBounds(settings.grid));
    const meet = [-360, 0, 360].some((turn) =>
      here.overlaps([
        [there.getSouth(), there.getWest() + turn],
        [there.getNorth(), there.getEast() + turn],
      ]),
    );
    const note = meet
      ? gettext("Blue is better than A. Hollow stations are only in A.")
      : gettext("The two grids do not overlap, so there is no difference to show.");
    const title = gettext("%(other)s minus %(base)s", {
      other: `${letter(other)} “${titleOf(variant)}”`,
      base: `A “${titleOf(base)}”`,
    });
    fill(
      this.#difference.caption,
      el("div", { class: "grow difference-title" }, el("h2", {}, title), el("small", {}, note)),
    );
    const dropped = base.stations.filter((station) => !variant.stations.some((kept) => samePlace(kept, station)));
    this.#difference.stations.show([
      ...variant.stations,
      ...dropped.map((station) => ({ ...station, enabled: false })),
    ]);
    this.#difference.region.show(variant.settings);
    this.#difference.showGround(variant.settings);
  }

  /** @param {Contours[]} loaded none clears the maps */
  show(loaded) {
    const panes = this.#difference.element.hidden ? this.#sides : [this.#difference];
    for (const [index, { bands }] of panes.entries()) bands.show(loaded[index] ?? null);
  }
}
