import { reliefUrl } from "../api/terrains.js";
import { near } from "../geo/longitudes.js";
import { debounced } from "../state/timing.js";
import { addCanvas } from "./canvas_layer.js";

const MOST_PIXELS_A_SIDE = 2048;
const SETTLE_MS = 80;
/** Within a patch this small, Mercator and the GCJ-02 shift are straight to under a pixel. */
const PATCH = { width: 192, height: 24 };

/** @typedef {{image: HTMLImageElement, south: number, north: number, west: number, east: number}} Picture */

/**
 * The picture is regular in latitude and longitude and the map is not, so each patch is placed by the map's own
 * projection. Patches meet on whole pixels, which leaves no seams.
 * @param {CanvasRenderingContext2D} context @param {L.Map} map @param {Picture} picture
 */
function paint(context, map, { image, south, north, west, east }) {
  const turn = near((west + east) / 2, map.getCenter().lng) - (west + east) / 2;
  /** @param {number} x @param {number} y */
  function onImage(x, y) {
    const { lat, lng } = map.containerPointToLatLng([x, y]);
    return L.point(
      ((lng - turn - west) / (east - west)) * image.width,
      ((north - lat) / (north - south)) * image.height,
    );
  }
  const size = map.getSize();
  for (let y = 0; y < size.y; y += PATCH.height) {
    for (let x = 0; x < size.x; x += PATCH.width) {
      const from = onImage(x, y);
      const span = onImage(x + PATCH.width, y + PATCH.height).subtract(from);
      context.drawImage(image, from.x, from.y, span.x, span.y, x, y, PATCH.width, PATCH.height);
    }
  }
}

/** A terrain as shaded relief. Each view fetches a picture of its own, and the last one serves until it comes. */
export class ReliefLayer {
  /** @type {string | null} */
  #id = null;
  /** @type {Picture | null} */
  #picture = null;
  #repaint = () => {};
  #map;

  /** @param {L.Map} map */
  constructor(map) {
    this.#map = map;
    map.on("moveend resize", () => this.#fetch());
    map.on("unload", () => {
      this.#id = null;
    });
  }

  /** @param {string | null} [id] a stored terrain's */
  show(id = null) {
    if (id === this.#id) return;
    const map = this.#map;
    if (!map.getPane("relief")) {
      map.createPane("relief");
      this.#repaint = addCanvas(map, "relief", (context) => this.#picture && paint(context, map, this.#picture));
    }
    this.#id = id;
    this.#draw(null);
    this.#fetch();
  }

  /** @param {Picture | null} picture */
  #draw(picture) {
    this.#picture = picture;
    this.#repaint();
    this.#map.getContainer().toggleAttribute("data-relief", Boolean(picture));
  }

  #fetch = debounced(SETTLE_MS, async (isLatest) => {
    const [id, map] = [this.#id, this.#map];
    if (!id || !map.getContainer().clientWidth) return;
    const [view, size] = [map.getBounds().pad(0.05), map.getSize().multiplyBy(1.1).round()];
    const [middle, half] = [near(view.getCenter().lng, 0), Math.min((view.getEast() - view.getWest()) / 2, 360)];
    const [south, north] = [Math.max(view.getSouth(), -90), Math.min(view.getNorth(), 90)];
    const box = { south, north, west: middle - half, east: middle + half };
    const [width, height] = [size.x, size.y].map((pixels) => Math.min(pixels, MOST_PIXELS_A_SIDE));
    const image = Object.assign(new Image(), { src: reliefUrl(id, { ...box, width, height }) });
    // The figures are readable without it, and the requests that matter report a lost server.
    await image.decode().then(
      () => isLatest() && this.#id && this.#draw({ image, ...box }),
      () => {},
    );
  });
}
