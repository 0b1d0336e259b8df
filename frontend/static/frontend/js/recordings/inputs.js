// The two files and the few settings. Any change locates again.
import { readFile } from "../api/imports.js";
import { gettext, ngettext } from "../i18n.js";
import { importDialog } from "../importing/dialog.js";
import { problemList } from "../importing/review.js";
import { parseNumber } from "../state/numbers.js";
import { stationOf } from "../state/plan.js";
import { FIELDS } from "../state/settings_table.js";
import { button, el, fill, icon } from "../ui/dom.js";
import { numberField, showValue } from "../ui/field.js";
import { messageOf, report } from "../ui/notices.js";
import { getRecordingRequest, readPulses } from "./api.js";

const NUMBERS = ["timing_error_us", "bearing_error_deg", "range_km", "min_stations"];
/** Only a plan made from the recording uses the number. */
const SOURCE_ALTITUDE_KM = 7;
const LONGEST_NAME = 200;
const FINE_TIME = /\d:\d\d:\d\d[.,]\d{3}|\b\d{10}[.,]?\d{6}/g;

/** @typedef {Pick<Schemas["RecordingRequest"], "name" | "pulses" | "rows" | "rejected_rows">} Pulses */

const stationCount = (/** @type {number} */ count) => ngettext("%(count)s station", "%(count)s stations", count);
const pulseCount = (/** @type {number} */ count) => ngettext("%(count)s pulse", "%(count)s pulses", count);

/** A station list has coordinates and no column of fine times. A name such as 各测站脉冲 tells nothing. @param {File} file */
async function looksLikePulses(file) {
  const bytes = await file.slice(0, 8000).arrayBuffer();
  const [start, inGbk] = ["utf-8", "gb18030"].map((code) => new TextDecoder(code).decode(bytes).replaceAll("\0", ""));
  const hasFineTimes = (start.match(FINE_TIME) ?? []).length > 2;
  if (/station|测站|站点/i.test(file.name)) return hasFineTimes && !/\blat|纬度|Sta_info/i.test(start + inGbk);
  return hasFineTimes || /pulse|脉冲/i.test(file.name);
}

/** @param {string} title @param {string} hint @param {(file: File) => Promise<unknown>} onFile */
function fileSlot(title, hint, onFile) {
  const picker = el("input", { type: "file", hidden: true, "aria-label": title });
  picker.addEventListener("change", () => {
    if (picker.files?.[0]) onFile(picker.files[0]).catch(report);
    picker.value = "";
  });
  const caption = el("small", {}, hint);
  const control = button([icon("upload"), el("span", {}, el("strong", {}, title), caption)], () => picker.click(), {
    class: "choice",
  });
  return {
    parts: [control, picker],
    /** @param {string} name @param {string} [found] */
    show(name, found) {
      caption.textContent = [name, found].filter(Boolean).join(" · ");
      control.classList.add("filled");
    },
  };
}

/** Nearly every list reads at once. One that raises a question or loses a row goes through the dialog. @param {File} file */
async function stationsIn(file) {
  const read = await readFile(file, { kind: "stations" }).catch(() => null);
  if (read?.stations.length && read.problems.every(({ severity }) => severity !== "error")) {
    // Shared sites are no fault here, and a station that is out of service now may have been heard then.
    const problems = read.problems.filter(({ code }) => code !== "duplicate");
    const stations = read.stations.map((station, index) => ({ ...station, active: !read.inactive.includes(index) }));
    return { stations, mappingArray: read.reading.mapping_array, problems };
  }
  const accepted = await importDialog({ file, kind: "stations" });
  return accepted && { ...accepted, problems: [] };
}

/** @param {(files: File[]) => Promise<unknown>} onFiles */
function takeDrops(onFiles) {
  const { classList } = document.body;
  addEventListener("dragover", (event) => {
    event.preventDefault();
    classList.add("dropping");
  });
  addEventListener("dragleave", (event) => event.relatedTarget || classList.remove("dropping"));
  addEventListener("drop", (event) => {
    classList.remove("dropping");
    event.preventDefault();
    if (!document.querySelector("dialog[open]")) onFiles([...(event.dataTransfer?.files ?? [])]).catch(report);
  });
}

/**
 * @param {HTMLElement} container
 * @param {{showStations: (stations: Station[]) => void, clear: (busy: boolean) => void, run: (body: Schemas["RecordingRequest"]) => unknown}} page
 */
export function mountInputs(container, page) {
  /** @type {Station[]} */
  let stations = [];
  /** @type {string[]} */
  let inactive = [];
  /** @type {File | null} */
  let pulseFile = null;
  /** The pulses of the file, or of the saved recording. @type {(() => Promise<Pulses>) | null} */
  let pulses = null;
  /** @type {Settings} */
  const typed = {};
  let zone = "";
  let latest = 0;

  async function run() {
    if (!pulses) return;
    const ticket = ++latest;
    const found = await pulses().catch(report);
    if (!found || ticket !== latest) return;
    const settings = { ...typed, calibrate: calibrate.checked };
    const aloft = solveHeight.checked ? { source_altitude_km: SOURCE_ALTITUDE_KM } : {};
    const { name, rows, rejected_rows } = found;
    page.run({ name, stations, inactive, pulses: found.pulses, rows, rejected_rows, ...settings, ...aloft });
  }

  async function read() {
    if (!pulseFile || stations.length === 0) return run();
    const [ticket, { name }] = [++latest, pulseFile];
    pulses = null;
    page.clear(true);
    const reply = await readPulses(pulseFile, stations, zone).catch((error) => ({ error }));
    if (ticket !== latest) return;
    if ("error" in reply) {
      page.clear(false);
      fill(pulseNotes, el("p", { class: "callout error", role: "alert" }, messageOf(reply.error)));
      return;
    }
    pulseSlot.show(name, pulseCount(reply.pulses.length));
    fill(pulseNotes, problemList(reply.problems), ...reply.summary.map((line) => el("small", {}, line)));
    if (reply.pulses.length === 0) {
      page.clear(false);
      const message = gettext("No row of this file could be read as a pulse, so nothing was located.");
      return pulseNotes.prepend(el("p", { class: "callout error", role: "alert" }, message));
    }
    pulses = async () => ({ ...reply, name: [...name].slice(0, LONGEST_NAME).join("") });
    run();
  }

  /** @param {File} file */
  async function takeStations(file) {
    const found = await stationsIn(file);
    if (!found) return;
    stations = found.stations.map(stationOf);
    inactive = found.stations
      .filter((one) => "active" in one && one.active === false)
      .map((station) => stationOf(station).name);
    if (found.mappingArray) solveHeight.checked = true;
    stationSlot.show(file.name, stationCount(stations.length));
    fill(stationNotes, problemList(found.problems));
    page.showStations(stations);
  }

  /** @param {File} file */
  function takePulses(file) {
    [pulseFile, pulses] = [file, null];
    pulseSlot.show(file.name);
  }

  takeDrops(async (files) => {
    // Where several files would do, the largest is taken last, and stays.
    for (const file of files.sort((a, b) => a.size - b.size)) {
      if (await looksLikePulses(file)) takePulses(file);
      else await takeStations(file);
    }
    await read();
  });

  const stationSlot = fileSlot(
    gettext("Stations"),
    gettext("Choose or drop a station list, in any form that the workspace takes."),
    (file) => takeStations(file).then(read),
  );
  const pulseSlot = fileSlot(
    gettext("Pulses"),
    gettext("Choose or drop a CSV file with a station and a time on each row."),
    (file) => Promise.resolve(takePulses(file)).then(read),
  );
  const [stationNotes, pulseNotes] = [el("div"), el("div", { class: "stack tight" })];
  const calibrate = el("input", { type: "checkbox", checked: true, onchange: run });
  const solveHeight = el("input", { type: "checkbox", onchange: run });
  /** @type {Record<string, {help?: string, blank?: string}>} */
  const words = {
    timing_error_us: { help: gettext("Used where the clocks are not calibrated."), blank: "1" },
    bearing_error_deg: { help: gettext("For pulses that have a bearing."), blank: "1" },
    min_stations: { help: gettext("Strokes that fewer heard are left out.") },
  };
  const fields = FIELDS.filter(({ path }) => NUMBERS.includes(path)).map(({ path, ...declared }) => ({
    path,
    ...numberField({ ...declared, ...words[path] }, (text) => {
      typed[path] = parseNumber(text) ?? undefined;
      run();
    }),
  }));
  const zoneWords = { label: gettext("Time zone"), help: gettext("Of times that state none, such as +08:00.") };
  const zoneField = numberField({ ...zoneWords, blank: "UTC" }, (text) => {
    zone = text.trim();
    read();
  });
  fill(
    container,
    el("div", { class: "files" }, ...stationSlot.parts, ...pulseSlot.parts),
    stationNotes,
    pulseNotes,
    el(
      "div",
      { class: "row wrap checks" },
      el("label", { class: "check" }, calibrate, gettext("Calibrate the clocks")),
      el("label", { class: "check" }, solveHeight, gettext("Find altitudes too (3-D)")),
    ),
    el(
      "details",
      {},
      el("summary", {}, gettext("Settings")),
      el("div", { class: "fields" }, ...[...fields, zoneField].map(({ element }) => element)),
    ),
  );
  return {
    /** Take up a saved recording. Its pulses are fetched only if it is run again. @param {Recording} recording */
    restore({ id, name, stations: saved, settings, pulse_count }) {
      const { calibrate: calibrated, source_altitude_km, inactive: off, ...others } = settings;
      [stations, inactive] = [saved, off ?? []];
      pulses = () => getRecordingRequest(id);
      Object.assign(typed, others);
      for (const { path, input } of fields) showValue(input, typed[path]);
      calibrate.checked = Boolean(calibrated);
      solveHeight.checked = source_altitude_km != null;
      stationSlot.show("", stationCount(stations.length));
      pulseSlot.show(name, pulseCount(pulse_count));
      page.showStations(stations);
    },
    /** @param {FieldError[]} errors */
    showErrors(errors) {
      for (const { path, setError } of fields) setError(errors.find(({ field }) => field === path)?.message);
    },
  };
}
