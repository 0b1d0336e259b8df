import { ApiError } from "../api/http.js";
import { cancel } from "../api/jobs.js";
import { boundsAround } from "../geo/longitudes.js";
import { gettext } from "../i18n.js";
import { createMap, fitTo } from "../map/create.js";
import { StationsLayer } from "../map/stations.js";
import { actionsFor, plansView } from "../recordings/actions.js";
import { createRecording, deleteRecording, getRecording, recordingPath } from "../recordings/api.js";
import { clocksView } from "../recordings/clocks.js";
import { mountInputs } from "../recordings/inputs.js";
import { StrokesLayer } from "../recordings/strokes.js";
import { totalsView, unmatchedView } from "../recordings/summary.js";
import { Timeline } from "../recordings/timeline.js";
import { byId, el, fill } from "../ui/dom.js";
import { messageOf, report } from "../ui/notices.js";
import { pageId, startPage } from "../ui/page.js";
import { untilEnded, whyNoResult } from "../ui/progress.js";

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
    history.replaceState(null, "", "/recordings/");
    strokes.show([], []);
    timeline.hide();
    for (const mark of ["wrong", "selected"]) markers.mark(mark, []);
    fill(byId("actions"));
    fill(results, busy && el("p", { class: "muted", role: "status" }, gettext("Locating…")));
    results.setAttribute("aria-busy", String(busy));
  }

  /** @param {Recording} recording @param {Located} located */
  function show(recording, located) {
    const { stations } = recording;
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
      unmatchedView(located),
      plansView(recording, located),
    );
  }

  /** @param {string} message */
  const showFailure = (message) => fill(results, el("p", { class: "callout error", role: "alert" }, message));

  /** Its address is the page's, so a reload or another language shows it again. @param {Recording} recording */
  async function watch(recording) {
    const { signal } = running;
    history.replaceState(null, "", `/r/${recording.id}/`);
    const ended = await untilEnded(recordingPath(recording.id), recording, results);
    if (signal.aborted) return;
    if (ended.result) show(ended, ended.result);
    else showFailure(whyNoResult(ended));
    results.setAttribute("aria-busy", "false");
  }

  /** @param {Schemas["RecordingRequest"]} body */
  async function run(body) {
    clear(true);
    const { signal } = running;
    inputs.showErrors([]);
    try {
      const recording = await createRecording(body);
      // A run that other input has overtaken was never seen, and would only hold up the next.
      const stop = () => cancel(recordingPath(recording.id)).catch(report);
      signal.addEventListener("abort", stop);
      if (!signal.aborted) await watch(recording).finally(() => signal.removeEventListener("abort", stop));
      if (signal.aborted) await deleteRecording(recording.id);
    } catch (error) {
      if (signal.aborted) return;
      inputs.showErrors(error instanceof ApiError ? error.errors : []);
      showFailure(messageOf(error));
      results.setAttribute("aria-busy", "false");
    }
  }

  const inputs = mountInputs(byId("inputs"), { showStations, clear, run });
  if (pageId) {
    const recording = await getRecording(pageId);
    inputs.restore(recording);
    await watch(recording);
  }
});
