// What a list of stations does not say: which kind of network it is, and what it is to serve. The questions stand
// above the figures that depend on them, and stay until they are answered.

import { findPlaces, getPlace } from "../api/places.js";
import { areaHolds } from "../geo/areas.js";
import { gettext, ngettext } from "../i18n.js";
import { isKindOpen, isPlaced, needsKind, withAnswered, withRegion } from "../state/plan.js";
import { button, byId, el, fill, iconButton } from "../ui/dom.js";
import { serve } from "./region/search.js";

/** @typedef {import("../api/places.js").Place} Place */

/** A provincial network has a few stations over the border. */
const LEAST_SHARE_INSIDE = 0.6;
const MOST_TESTED = 100;

/** @type {Record<string, string>} */
const KINDS = {
  real: gettext(
    "Ground strokes, as ADTD sensors measure them. Weak strokes are missed, and stations are sometimes down.",
  ),
  operational: gettext("The same sensors, made ideal: each always works, and hears every stroke within its range."),
  mapping_array: gettext("VHF receivers that locate sources aloft, with their heights."),
  paper: gettext("Times only, with the paper's linear solver and no limit to the range."),
};

/** @param {string} title @param {(() => void) | null} onClose @param {HTMLElement[]} choices */
function card(title, onClose, choices) {
  const head = el(
    "div",
    { class: "row spread" },
    el("h3", {}, title),
    onClose && iconButton("close", gettext("Not now"), onClose),
  );
  return el("div", { class: "question stack tight", role: "group", "aria-label": title }, head, ...choices);
}

/** @param {string} name @param {string | undefined} note @param {() => void} onPick */
const choice = (name, note, onPick) =>
  button(el("span", {}, name, note && el("small", {}, note)), onPick, { class: "choice" });

/** @param {Workspace} workspace @param {string} likeliest the starting point to list first @param {boolean} isNeeded */
function networkQuestion(workspace, likeliest, isNeeded) {
  const { store, presets } = workspace;
  /** @param {string} id */
  const rank = (id) => (id === likeliest ? -1 : Object.keys(KINDS).indexOf(id));
  const choices = [...presets.starting_points]
    .sort((a, b) => rank(a.id) - rank(b.id))
    .map((point) =>
      choice(point.name, KINDS[point.id], () => {
        workspace.startFrom(point.settings);
        workspace.fit();
      }),
    );
  const close = () => store.edit((plan) => withAnswered(plan, "network"));
  return card(gettext("Which kind of network is this?"), isNeeded ? null : close, choices);
}

/** @param {Position[]} stations */
const sampleOf = (stations) => stations.filter((_, index) => index % Math.ceil(stations.length / MOST_TESTED) === 0);

/** @param {Area} region @param {Position[]} stations */
function holdsMost(region, stations) {
  const tested = sampleOf(stations);
  return tested.filter((station) => areaHolds(region, station)).length >= LEAST_SHARE_INSIDE * tested.length;
}

/** The two widest places that hold most of the stations. @param {Position[]} stations @returns {Promise<Place[]>} */
async function placesAround(stations) {
  if (stations.length === 0) return [];
  const tested = sampleOf(stations);
  /** @param {"lat" | "lon"} axis */
  const median = (axis) => tested.map((station) => station[axis]).sort((a, b) => a - b)[tested.length >> 1];
  const [lat, lon] = [median("lat"), median("lon")];
  // The median itself may be at sea, or in a neighbour that the province curls around.
  const [middle] = [...tested].sort(
    (a, b) => Math.hypot(a.lat - lat, a.lon - lon) - Math.hypot(b.lat - lat, b.lon - lon),
  );
  const { results } = await findPlaces({ lat: middle.lat, lon: middle.lon });
  const places = await Promise.all(results.slice(0, 2).map(({ id }) => getPlace(id)));
  return places.filter(({ region }) => holdsMost(region, stations));
}

/** @param {Workspace} workspace @param {Place[]} places */
function regionQuestion(workspace, places) {
  const choices = places.map((place) => {
    const count = place.districts.length;
    const note = count ? ngettext("With its %(count)s district", "With its %(count)s districts", count) : undefined;
    return choice(place.name, note, () => serve(workspace, place));
  });
  const close = () => workspace.store.edit((plan) => withAnswered(plan, "region"));
  const { place, settings } = workspace.store.plan;
  if (!settings.region) return card(gettext("Is this the region to serve?"), close, choices);
  return card(gettext("Most of the new stations lie outside the region. Which is to be served?"), close, [
    ...choices,
    choice(gettext("No region"), undefined, () => workspace.store.edit((plan) => withRegion(plan, null))),
    choice(gettext("Keep the region"), place || undefined, close),
  ]);
}

/** @param {Workspace} workspace */
export function mountQuestions(workspace) {
  const { store } = workspace;
  const [network, region] = [el("div"), el("div")];
  fill(byId("questions"), network, region);
  const asked = { network: "", region: "" };
  /** The plan that was to be studied before its kind was chosen. */
  let toStudy = "";
  function askKind() {
    const { id, stations, questions } = store.plan;
    const isNeeded = (id === toStudy ? isKindOpen : needsKind)(store.plan, workspace.presets);
    const likeliest = (stations.length > 0 && questions.network) || (isNeeded ? "real" : "");
    if (`${likeliest} ${isNeeded}` !== asked.network)
      fill(network, likeliest !== "" && networkQuestion(workspace, likeliest, isNeeded));
    asked.network = `${likeliest} ${isNeeded}`;
  }
  workspace.events.addEventListener("askkind", () => {
    toStudy = store.plan.id;
    askKind();
    network.querySelector("button")?.focus();
  });
  store.watch(async () => {
    askKind();
    const { id, stations, questions, settings } = store.plan;
    const about = questions.region && stations.length > 0 ? `${id} ${stations[0].id}` : "";
    if (about === asked.region) return;
    asked.region = about;
    region.replaceChildren();
    const placed = stations.filter(isPlaced);
    if (!about || (settings.region && holdsMost(settings.region, placed))) return;
    // It is only an offer, so a failure is not worth a message.
    const places = await placesAround(placed).catch(() => []);
    if (about === asked.region && (places.length > 0 || settings.region))
      fill(region, regionQuestion(workspace, places));
  });
}
