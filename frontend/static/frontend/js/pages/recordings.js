import { ApiError } from "../api/http.js";
import { boundsAround } from "../geo/longitudes.js";
import { gettext } from "../i18n.js";
import { createMap, fitTo } from "../map/create.js";
import { StationsLayer } from "../map/stations.js";
import { actionsFor, plansView } from "../recordings/actions.js";
import { locate } from "../recordings/api.js";
import { clocksView } from "../recordings/clocks.js";
import { mountInputs } from "../recordings/inputs.js";
import { StrokesLayer } from "../recordings/strokes.js";
import { totalsView, unmatchedView } from "../recordings/summary.js";
import { Timeline } from "../recordings/timeline.js";
import { byId, el, fill } from "../ui/dom.js";
import { messageOf } from "../ui/notices.js";
import { startPage } from "../ui/page.js";

startPage(async () => {
  const map = createMap(byId("map"), gettext("Map of the stations and strokes"));
  const markers = new StationsLayer(map);
  const strokes = new StrokesLayer(map, byId("legend"), byId("map-tools"));
  const timeline = new Timeline(byId("timeline"), (from, to) => strokes.showBetween(from, to));
  const results = byId("results");
  let running = new AbortController();

  /** @param {Station[]} stations */
  function showStations(stations) {
    markers.show(stations.map((station) => ({ ...station, id: station.name })));
    fitTo(map, boundsAround(stations), 0.1);
  }

  /** Whatever is on show belongs to other input. @param {boolean} busy */
  function clear(busy) {
    running.abort();
    running = new AbortController();
    strokes.show([], []);
    timeline.hide();
    for (const mark of ["wrong", "selected"]) markers.mark(mark, []);
    fill(byId("actions"));
    fill(results, busy && el("p", { class: "muted", role: "status" }, gettext("Locating…")));
    results.setAttribute("aria-busy", String(busy));
  }

  /** @param {Recording} recording @param {Located} located */
  function show(recording, located) {
    const { stations } = recording.body;
    const suspects = located.calibration?.stations.filter(({ suspect }) => suspect) ?? [];
    strokes.show(located.events, stations);
    timeline.show(located);
    markers.mark(
      "wrong",
      suspects.map(({ name }) => name),
    );
    fill(byId("actions"), ...actionsFor(recording, located));
    fill(
      results,
      totalsView(recording, located),
      clocksView(stations, located, (name) => markers.mark("selected", [name])),
      unmatchedView(recording, located),
      plansView(recording, located),
    );
  }

  /** @param {Recording} recording */
  async function run(recording) {
    clear(true);
    const { signal } = running;
    const reply = await locate(recording.body, signal).catch((error) => ({ error }));
    if (signal.aborted) return;
    if ("error" in reply) {
      inputs.showErrors(reply.error instanceof ApiError ? reply.error.errors : []);
      fill(results, el("p", { class: "callout error", role: "alert" }, messageOf(reply.error)));
    } else show(recording, reply);
    results.setAttribute("aria-busy", "false");
  }

  const inputs = mountInputs(byId("inputs"), { showStations, clear, run });
});
