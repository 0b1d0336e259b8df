import { request } from "../api/http.js";
import { near } from "../geo/longitudes.js";
import { language } from "../i18n.js";
import { addCanvas } from "./canvas_layer.js";
import { toOutline, trace } from "./outlines.js";
import { touchTest } from "./station_names.js";

const CREDIT = "Natural Earth · GeoNames (CC BY 4.0)";
const PROVINCES_FROM_ZOOM = 3.5;
const CITY_SPACING_PX = 76;

/** @typedef {Position & {name: string, name_zh: string | null, population: number}} City */
/** @typedef {import("./station_names.js").Span} Span */
/** @type {Record<string, import("./outlines.js").Outline[]>} */
const outlines = { land: [], lakes: [], provinces: [] };
/** @type {City[]} largest first */
let cities = [];
/** @type {Promise<void>[] | undefined} */
let loading;

/** @param {string} name */
async function fetchFile(name) {
  const response = await fetch(new URL(`../../basemap/${name}`, import.meta.url), { priority: "low" });
  return response.json();
}

/** @param {string} name */
async function loadOutlines(name) {
  const { type, coordinates } = (await fetchFile(`${name}.geojson`)).features[0].geometry;
  outlines[name] = (type === "MultiPolygon" ? coordinates.flat() : coordinates).map(toOutline);
}

async function loadCities() {
  cities = await fetchFile("cities.json");
}

/** @param {Promise<void>} citiesLoaded */
async function loadChineseNames(citiesLoaded) {
  if (!language.startsWith("zh")) return;
  const [{ names }] = await Promise.all([request("GET", "city-names/"), citiesLoaded]);
  for (const [index, name] of Object.entries(names)) cities[Number(index)].name_zh = name;
}

/** @param {CanvasRenderingContext2D} context @param {L.Map} map */
function paintGround(context, map) {
  context.fillStyle = "#faf9f6";
  if (outlines.land.length) context.fill(trace(outlines.land, map, false), "evenodd");
  else context.fillRect(0, 0, map.getSize().x, map.getSize().y);
  context.fillStyle = "#dde4ea";
  context.fill(trace(outlines.lakes, map, false), "evenodd");
}

/** @param {CanvasRenderingContext2D} context @param {L.Map} map */
function paintLines(context, map) {
  context.strokeStyle = "rgb(60 90 120 / 50%)";
  context.stroke(trace(outlines.land, map, true));
  if (map.getZoom() < PROVINCES_FROM_ZOOM) return;
  context.strokeStyle = "rgb(70 70 80 / 32%)";
  context.stroke(trace(outlines.provinces, map, true));
}

/**
 * The largest cities in view that leave each other room.
 * @param {CanvasRenderingContext2D} context
 * @param {L.Map} map
 * @param {Span[]} stations whose names take precedence
 */
function paintCities(context, map, stations) {
  const touches = touchTest(map, stations);
  const bounds = map.getBounds();
  const [south, north, centre] = [bounds.getSouth(), bounds.getNorth(), bounds.getCenter().lng];
  const reach = bounds.getEast() - centre;
  /** @type {L.Point[]} */
  const placed = [];
  Object.assign(context, { textBaseline: "middle", lineJoin: "round", lineWidth: 2.5, fillStyle: "#454e5c" });
  context.font = `11.5px ${getComputedStyle(document.body).fontFamily}`;
  context.strokeStyle = "rgb(255 255 255 / 65%)";
  const leastPopulation = map.getZoom() < 6 ? 600_000 : 0;
  for (const city of cities) {
    if (city.population < leastPopulation) break;
    const lon = near(city.lon, centre);
    if (city.lat < south || city.lat > north || Math.abs(lon - centre) > reach) continue;
    const point = map.latLngToContainerPoint([city.lat, lon]);
    // The top and left edges belong to the graticule's labels.
    if (point.y < 24 || point.x < 44) continue;
    if (placed.some((other) => other.distanceTo(point) < CITY_SPACING_PX)) continue;
    placed.push(point);
    // Chinese fonts give the curly apostrophe a whole em.
    const name = (language.startsWith("zh") && city.name_zh) || city.name.replaceAll("’", "'");
    const { width } = context.measureText(name);
    const left = [point.x + 5, point.x - 5 - width].find((x) => !touches(x - 3, x + width + 3, point.y, 16));
    if (left === undefined) continue;
    context.fillRect(point.x - 1.5, point.y - 1.5, 3, 3);
    context.strokeText(name, left, point.y);
    context.fillText(name, left, point.y);
  }
}

/** Land goes under the results, and lines and names over them. @param {L.Map} map */
export function addBundledBasemap(map) {
  /** @type {Span[]} */
  let stations = [];
  const repaints = [
    addCanvas(map, "ground", (context) => paintGround(context, map)),
    addCanvas(map, "reference", (context) => paintLines(context, map)),
    addCanvas(map, "reference", (context) => paintCities(context, map, stations)),
  ];
  map.on("stationlabels", (/** @type {any} */ event) => {
    stations = event.spans;
    repaints[2]();
  });
  map.attributionControl.addAttribution(CREDIT);
  // Results are readable without a base map, and the requests that matter report a lost server.
  if (!loading) {
    const citiesLoaded = loadCities();
    const files = [...Object.keys(outlines).map(loadOutlines), citiesLoaded, loadChineseNames(citiesLoaded)];
    loading = files.map((file) => file.catch(() => {}));
  }
  for (const file of loading) for (const repaint of repaints) file.then(repaint);
  Promise.all(loading).then(() => map.getContainer().setAttribute("data-basemap", "loaded"));
}
