// Each district's figures, in a table that sorts and that points at the map.
import { area, distance, percent, pointsBetween, signed, threshold } from "../format.js";
import { gettext, language } from "../i18n.js";
import { districtEvents, pointAt } from "../map/region.js";
import { button, el, fill, select } from "../ui/dom.js";

/** One layout, with the heading of its column. @typedef {{label: string, figures: Pick<Figures, "districts"> | null}} Side */
/** @typedef {{heading: string, value: (index: number) => number | string | null, text: (index: number) => string, bar?: boolean}} Column */
/** @typedef {"region_fraction" | "stroke_fraction"} Measure */

/** @param {DistrictFigures} district @param {number} thresholdKm @param {Measure} measure */
const shareOf = ({ coverage }, thresholdKm, measure) =>
  coverage.find(({ threshold_km }) => threshold_km === thresholdKm)?.[measure] ?? null;

/** @param {string} heading @param {DistrictFigures[]} districts @param {number} thresholdKm @param {Measure} measure @returns {Column} */
function shareColumn(heading, districts, thresholdKm, measure) {
  const value = (/** @type {number} */ index) => shareOf(districts[index], thresholdKm, measure);
  return { heading, value, text: (index) => percent(value(index)), bar: true };
}

/** @param {DistrictFigures[]} districts @param {number} thresholdKm @param {Measure} measure @returns {Column[]} */
function columnsOfOne(districts, thresholdKm, measure) {
  const error = (/** @type {number} */ index) => districts[index].error_km.median;
  const size = (/** @type {number} */ index) => districts[index].area_km2;
  return [
    shareColumn(gettext("Share covered"), districts, thresholdKm, measure),
    { heading: gettext("Median error"), value: error, text: (index) => distance(error(index)) },
    { heading: gettext("Size (km²)"), value: size, text: (index) => area(size(index)) },
  ];
}

/** @param {Side[]} sides @param {DistrictFigures[][]} lists @param {number} thresholdKm @param {Measure} measure @returns {Column[]} */
function columnsOfSeveral(sides, lists, thresholdKm, measure) {
  const shares = lists.map((list, side) => shareColumn(sides[side].label, list, thresholdKm, measure));
  if (shares.length > 2) return shares;
  /** @param {number} index */
  function value(index) {
    const [from, to] = lists.map((list) => shareOf(list[index], thresholdKm, measure));
    return from === null || to === null ? null : pointsBetween(from, to);
  }
  const text = (/** @type {number} */ index) => (value(index) === null ? percent(null) : signed(value(index) ?? 0, 1));
  return [...shares, { heading: gettext("Change (points)"), value, text }];
}

/** Those with no value come last either way. @param {Column} column @param {number} direction */
const byColumn = (column, direction) => (/** @type {number} */ first, /** @type {number} */ second) => {
  const [a, b] = [column.value(first), column.value(second)];
  if (a === null || b === null) return Number(a === null) - Number(b === null);
  return direction * (typeof a === "string" ? a.localeCompare(String(b), language) : a - Number(b));
};

/** @param {Column} column @param {number} index */
function cell({ text, value, bar }, index) {
  const element = el("td", { class: bar && "share" }, text(index));
  if (bar) element.style.setProperty("--share", String(value(index) ?? 0));
  return element;
}

/**
 * Null unless the layouts have districts, which must be the same ones. The worst served come first.
 * @param {Side[]} sides
 * @param {number} [preferredKm] the threshold to open with
 */
export function districtTable(sides, preferredKm) {
  const lists = sides.map(({ figures }) => figures?.districts ?? []);
  if (lists.some((list) => list.length === 0)) return null;
  const [districts] = lists;
  const thresholds = districts[0].coverage
    .map(({ threshold_km }) => threshold_km)
    .filter((km) => lists.every(([first]) => shareOf(first, km, "region_fraction") !== null));
  if (thresholds.length === 0) return null;
  let thresholdKm = thresholds.find((km) => km === preferredKm) ?? thresholds[0];
  let measure = /** @type {Measure} */ ("region_fraction");
  let [sorted, direction] = [1, 1];
  const table = el("table", { class: "data districts", "aria-label": gettext("Districts") });

  function draw() {
    const name = (/** @type {number} */ index) => districts[index].name;
    const figures =
      sides.length === 1
        ? columnsOfOne(districts, thresholdKm, measure)
        : columnsOfSeveral(sides, lists, thresholdKm, measure);
    const columns = [{ heading: gettext("District"), value: name, text: name }, ...figures];
    const headings = columns.map(({ heading }, place) => {
      function sort() {
        [sorted, direction] = [place, place === sorted ? -direction : 1];
        draw();
        table.querySelectorAll("thead button")[place].closest("button")?.focus();
      }
      const order = place === sorted && (direction > 0 ? "ascending" : "descending");
      return el("th", { scope: "col", "aria-sort": order }, button(heading, sort));
    });
    const rows = [...districts.keys()].sort(byColumn(columns[sorted], direction)).map((index) =>
      el(
        "tr",
        { "data-district": index, onpointerenter: () => pointAt(index), onpointerleave: () => pointAt(null) },
        el(
          "th",
          { scope: "row" },
          button(name(index), () => pointAt(index, { reveal: true })),
        ),
        ...figures.map((column) => cell(column, index)),
      ),
    );
    fill(table, el("thead", {}, el("tr", {}, ...headings)), el("tbody", {}, ...rows));
  }

  /** @param {any} event */
  function follow({ detail }) {
    if (!table.isConnected) return districtEvents.removeEventListener("point", follow);
    for (const row of table.tBodies[0].rows)
      row.classList.toggle("pointed", row.dataset.district === String(detail.index));
  }
  districtEvents.addEventListener("point", follow);

  const hasStrokes = lists.every((list) => list.some((one) => shareOf(one, thresholdKm, "stroke_fraction") !== null));
  const choices = (hasStrokes ? ["region_fraction", "stroke_fraction"] : ["region_fraction"]).flatMap((kind) =>
    thresholds.map((km) => ({
      value: `${kind} ${km}`,
      label:
        kind === "region_fraction"
          ? gettext("Area with error under %(threshold)s", { threshold: threshold(km) })
          : gettext("Strokes with error under %(threshold)s", { threshold: threshold(km) }),
    })),
  );
  const choice = select(choices, `${measure} ${thresholdKm}`, (value) => {
    [measure, thresholdKm] = [/** @type {Measure} */ (value.split(" ")[0]), Number(value.split(" ")[1])];
    draw();
  });
  choice.setAttribute("aria-label", gettext("What the shares count"));
  draw();
  return el(
    "div",
    { class: "stack tight", id: "districts" },
    el(
      "div",
      { class: "row spread wrap" },
      el("h2", {}, gettext("Districts")),
      choices.length > 1 ? choice : el("span", { class: "muted" }, choices[0].label),
    ),
    el("div", { class: "scrolls", tabindex: 0 }, table),
  );
}
