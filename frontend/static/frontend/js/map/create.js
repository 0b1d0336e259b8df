import { gcj02Crs } from "../geo/gcj02.js";
import { gettext } from "../i18n.js";
import { addBundledBasemap } from "./basemap.js";
import { addGraticule } from "./graticule.js";

/** Between Leaflet's own panes: tiles at 200, overlays at 400, markers at 600. */
const PANES = { ground: 150, bands: 300, reference: 350, labels: 500 };
const HOME = { centre: L.latLng(36, 110), zoom: 5 };

/** @type {{url: string, subdomains: string[], attribution: string, datum: string} | null} */
const tiles = JSON.parse(document.getElementById("tile-server")?.textContent ?? "null");

/** @type {WeakMap<Element, L.Map>} */
const maps = new WeakMap();

/** The map drawn in an element. @param {Element} container */
export const mapIn = (container) => maps.get(container);

/** @param {L.Map} map */
function addBasemap(map) {
  if (!tiles) return addBundledBasemap(map);
  const layer = L.tileLayer(tiles.url, { attribution: tiles.attribution, subdomains: tiles.subdomains });
  // Only a tile server that gives nothing is replaced: our lines must not be drawn over an approved map.
  const fallBack = () => addBundledBasemap(map);
  layer.once("load", fallBack).once("tileload", () => layer.off("load", fallBack));
  // Pages set their view straight after making the map; tiles for the first view would be wasted.
  queueMicrotask(() => layer.addTo(map));
}

/** Overlays are drawn on the copy of the world that is in view; "worldshift" asks them to choose again. @param {L.Map} map */
function announceWorldShifts(map) {
  let anchor = map.getCenter().lng;
  map.on("moveend", () => {
    if (Math.abs(map.getCenter().lng - anchor) < 45) return;
    anchor = map.getCenter().lng;
    map.fire("worldshift");
  });
}

/** Enter does at the centre what a click does anywhere. @param {L.Map} map */
function clickByKeyboard(map) {
  // Leaflet focuses the map on a click too, so :focus-visible would show the crosshair to mouse users.
  const { classList } = map.getContainer();
  map.getContainer().addEventListener("keyup", ({ key }) => /^(Tab|Enter|Arrow)/.test(key) && classList.add("keyed"));
  map.getContainer().addEventListener("pointerdown", () => classList.remove("keyed"));
  map.getContainer().addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.target !== map.getContainer()) return;
    event.preventDefault();
    map.fire("click", { latlng: map.getCenter(), originalEvent: event });
  });
}

/**
 * A map with the base map, graticule and scale bar. All its coordinates are WGS-84, whatever the tiles' datum.
 * @param {HTMLElement} container
 * @param {string} label for screen readers
 */
export function createMap(container, label) {
  const map = L.map(container, {
    crs: tiles?.datum === "gcj02" ? gcj02Crs() : L.CRS.EPSG3857,
    center: HOME.centre,
    zoom: HOME.zoom,
    minZoom: 2,
    maxZoom: 18,
    // Tiles blur between whole zoom levels; the bundled map does not.
    zoomSnap: tiles ? 1 : 0.25,
    wheelPxPerZoomLevel: 110,
    // The canvases are painted for one zoom, and locked maps must move as one.
    zoomAnimation: false,
    fadeAnimation: false,
    zoomControl: false,
    trackResize: false,
  });
  maps.set(container, map);
  container.setAttribute("role", "application");
  container.setAttribute("aria-label", label);
  container.setAttribute("aria-description", gettext("Arrow keys move the map. Enter acts as a click at its centre."));
  for (const [name, zIndex] of Object.entries(PANES)) map.createPane(name).style.zIndex = String(zIndex);
  map.attributionControl.setPrefix("Leaflet");
  L.control
    .zoom({ position: "bottomright", zoomInTitle: gettext("Zoom in"), zoomOutTitle: gettext("Zoom out") })
    .addTo(map);
  L.control.scale({ imperial: false }).addTo(map);
  addBasemap(map);
  addGraticule(map);
  announceWorldShifts(map);
  clickByKeyboard(map);
  map.on("popupopen", ({ popup }) => {
    popup.getElement()?.querySelector(".leaflet-popup-close-button")?.setAttribute("aria-label", gettext("Close"));
  });
  const resizes = new ResizeObserver(() => container.clientWidth && map.invalidateSize({ animate: false }));
  resizes.observe(container);
  map.on("unload", () => resizes.disconnect());
  return map;
}

/** @param {L.Map} map @param {L.LatLngBounds} bounds @param {number} [margin] as a share of their size */
export function fitTo(map, bounds, margin = 0) {
  map.invalidateSize({ animate: false });
  const maxZoom = bounds.getNorthEast().equals(bounds.getSouthWest()) ? 8 : 14;
  map.fitBounds(bounds.pad(margin), { animate: false, maxZoom });
}
