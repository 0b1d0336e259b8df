import { ApiError } from "../api/http.js";
import { readFile } from "../api/imports.js";
import { exact } from "../format.js";
import { gettext, ngettext } from "../i18n.js";
import { previewMap } from "../map/import_preview.js";
import { closed, openDialog } from "../ui/dialog.js";
import { button, column, el, filePicker, fill, icon } from "../ui/dom.js";
import { markingTable } from "./marking.js";
import { groupFilter, howItWasRead, ownerChoice, problemList, readingOptions, refusalView } from "./review.js";

/** @typedef {ReturnType<typeof planOf> & {append: boolean}} Accepted */

const MOST_DISTRICTS = 500;

/** What a plan takes from a reply. @param {Imported} reply */
function planOf({ stations, inactive, region, districts, key_places, site_costs, reading }) {
  const off = new Set(inactive);
  return {
    stations: stations.map((station, index) => ({
      ...station,
      ...(off.has(index) && { active: false }),
      ...(typeof site_costs?.[index] === "number" && { site_cost: site_costs[index] }),
    })),
    keyPlaces: key_places,
    currency: reading.currency,
    region,
    districts: districts && districts.length <= MOST_DISTRICTS ? districts : null,
    format: reading.format,
    mappingArray: reading.mapping_array,
  };
}

/** @param {string} text */
export const pastedFile = (text) => new File([text], "pasted.txt", { type: "text/plain" });

/** @param {"stations" | "region" | "key_places" | undefined} kind @param {(file: File) => void} onFile */
function sourceStep(kind, onFile) {
  const picker = filePicker(([file]) => onFile(file));
  const example = kind === "region" ? '{"type": "Polygon", "coordinates": …}' : gettext("name, latitude, longitude");
  const text = el("textarea", { rows: 6, placeholder: example, spellcheck: "false" });
  return el(
    "div",
    { class: "stack" },
    el(
      "div",
      { class: "drop-zone stack tight" },
      button([icon("upload"), gettext("Choose a file")], () => picker.click(), { class: "primary", autofocus: true }),
      picker,
      el("strong", {}, gettext("or drop it here")),
      kind === "key_places" &&
        el("small", {}, gettext("Key places: a table of points, or points, lines and polygons from a GIS")),
      (!kind || kind === "stations") &&
        el("small", {}, gettext("Stations: CSV, text, Excel, ODS, GPX, KML, GeoPackage, JSON, MICAPS or LMA")),
      (!kind || kind === "region") &&
        el("small", {}, gettext("Regions: GeoJSON, TopoJSON, GeoPackage, KML or a zipped shapefile")),
    ),
    el("label", { class: "labelled" }, el("span", {}, gettext("Or paste from a spreadsheet or a text file")), text),
    el(
      "div",
      { class: "row" },
      button(gettext("Read the pasted text"), () =>
        text.value.trim() ? onFile(pastedFile(text.value)) : text.focus(),
      ),
    ),
  );
}

/**
 * Read a file through imports/, show it on a map with how it was read, and let the user accept it.
 * @param {object} options
 * @param {string} [options.title]
 * @param {File} [options.file] left out, the dialog asks for one
 * @param {"stations" | "region" | "key_places"} [options.kind] left out, whichever the file holds
 * @param {number} [options.mostStations] that can be accepted
 * @param {number} [options.existing] stations that the new ones could be added to
 * @param {Record<string, (file: File) => unknown>} [options.elsewhere] what takes a file that is refused, or warned of, with that code
 * @returns {Promise<Accepted | null>} null if cancelled
 */
export async function importDialog({
  title = gettext("Import"),
  file,
  kind,
  mostStations = Infinity,
  existing = 0,
  elsewhere = {},
}) {
  /** @type {Accepted | null} */
  let accepted = null;
  /** @type {Imported | null} */
  let imported = null;
  /** @type {import("../api/imports.js").ReadOptions} */
  let options = {};
  /** @type {ReturnType<typeof previewMap> | undefined} */
  let preview;
  let latest = 0;

  /** @param {boolean} append */
  function accept(append) {
    accepted = imported && { ...planOf(imported), append };
    dialog.close();
  }
  const add = button(gettext("Add to my stations"), () => accept(true), { hidden: true });
  const use = button(gettext("Accept"), () => accept(false), { class: "primary", disabled: true });
  const back = button(gettext("Start again"), () => showStep(source), { class: "quiet first", hidden: true });
  const [outcome, filter, choices, account] = [
    el("div", { class: "stack tight", role: "status" }),
    el("div"),
    el("div"),
    column(),
  ];
  const owner = el("div");
  const mapElement = el("div", { class: "map" });
  const marking = markingTable(read);
  const mark = button(gettext("Mark the columns yourself"), () => showMarking(true), { hidden: true });
  const notes = el("div", { class: "stack import-notes", tabindex: 0 }, outcome, owner, filter, mark, choices, account);
  const view = el("div", { class: "import-view" }, marking.element, el("div", { class: "stage" }, mapElement));
  const review = el("div", { class: "import-review", hidden: true }, notes, view);
  const source = sourceStep(kind, open);
  const actions = [back, button(gettext("Cancel"), () => dialog.close()), add, use];
  const dialog = openDialog(title, el("div", {}, source, review), { wide: true, actions });

  /** @param {HTMLElement} step */
  function showStep(step) {
    [source.hidden, review.hidden, back.hidden] = [step !== source, step !== review, step !== review];
    latest++;
    offer(null);
  }

  /** @param {boolean} isShown */
  function showMarking(isShown) {
    const hadFocus = document.activeElement === mark;
    [marking.element.hidden, mark.hidden] = [!isShown, true];
    if (hadFocus) marking.element.querySelector("select")?.focus();
    preview?.refit();
  }

  /** @param {File} chosen */
  function open(chosen) {
    file = chosen;
    options = kind ? { kind } : {};
    showStep(review);
    preview ??= previewMap(mapElement);
    preview.show([], null);
    showMarking(false);
    for (const part of [owner, filter, account]) fill(part);
    fill(outcome, el("p", { class: "muted" }, gettext("Loading…")));
    fill(choices, readingOptions(options, [], read));
    read({});
  }

  /** @param {Imported | null} reply */
  function offer(reply) {
    imported = reply;
    const count = reply?.stations.length ?? 0;
    use.disabled = !(count || reply?.region || reply?.key_places) || count > mostStations;
    use.textContent = existing && count ? gettext("Replace my stations") : gettext("Accept");
    add.hidden = !existing || !count;
    add.disabled = existing + count > mostStations;
  }

  /** @param {import("../api/imports.js").ReadOptions} changes @param {boolean} [isUnfinished] the marking is */
  async function read(changes, isUnfinished = false) {
    if (!file) return;
    Object.assign(options, changes);
    const ticket = ++latest;
    [use.disabled, add.disabled] = [true, true];
    if (isUnfinished) {
      offer(null);
      preview?.show([], null);
      fill(outcome, el("p", { class: "callout" }, gettext("Mark a latitude and a longitude in the table.")));
      fill(account);
      return;
    }
    const reply = await readFile(file, options).catch((error) => ({ error }));
    if (ticket !== latest || !dialog.open) return;
    const codes = "error" in reply ? (reply.error instanceof ApiError ? reply.error.errors : []) : reply.problems;
    const [misplaced, take] = [file, codes.map(({ code }) => elsewhere[code]).find(Boolean)];
    if (take) {
      dialog.addEventListener("close", () => take(misplaced));
      dialog.close();
    } else if ("error" in reply) showRefusal(reply.error);
    else showReading(reply, changes);
  }

  /** @param {unknown} error */
  function showRefusal(error) {
    offer(null);
    preview?.show([], null);
    fill(outcome, refusalView(error, read));
    fill(account);
    const rows = error instanceof ApiError ? error.errors[0].first_rows : undefined;
    if (rows) marking.show(rows, options);
    // The table stays while it is in use, or a separator that fails could not be taken back.
    showMarking(Boolean(rows || options.separator));
  }

  /** @param {Imported} reply @param {import("../api/imports.js").ReadOptions} changes */
  function showReading(reply, changes) {
    const { stations, region, districts, problems, reading } = reply;
    offer(reply);
    marking.show(reading.first_rows, options, reading);
    if (reading.first_rows.length === 0) showMarking(false);
    mark.hidden = reading.first_rows.length === 0 || !marking.element.hidden;
    preview?.show(
      planOf(reply).stations.map((station) => ({ ...station, enabled: !("active" in station) })),
      region,
      planOf(reply).districts,
      reply.key_places,
    );
    const found = [
      stations.length > 0 && ngettext("%(count)s station", "%(count)s stations", stations.length),
      region && gettext("A region"),
      reply.key_places && gettext("Key places: %(count)s", { count: reply.key_places.length }),
      districts && ngettext("%(count)s district", "%(count)s districts", districts.length),
    ];
    const tooMany = gettext("At most %(limit)s can be used. Choose a group below, or shorten the file.", {
      limit: exact(mostStations),
    });
    fill(
      outcome,
      el("h3", { class: "found" }, found.filter(Boolean).join(" · ") || gettext("Nothing usable was found")),
      stations.length > mostStations && el("p", { class: "callout" }, tooMany),
      problemList(problems, reading.left_out),
    );
    if (!owner.contains(document.activeElement)) fill(owner, ownerChoice(reading, read));
    // Rebuilding these while one is in use would take the focus from it.
    if (!("group" in changes) || "sheet" in changes)
      fill(filter, options.group?.length ? filter.firstChild : groupFilter(reading.groups ?? [], read));
    if (!choices.contains(document.activeElement))
      fill(choices, readingOptions({ sheet: reading.sheet ?? "", ...options }, reading.sheets ?? [], read));
    fill(account, ...howItWasRead(reading.summary));
  }

  dialog.addEventListener("drop", (event) => {
    event.preventDefault();
    if (event.dataTransfer?.files[0]) open(event.dataTransfer.files[0]);
  });
  if (file) open(file);
  await closed(dialog);
  preview?.remove();
  return accepted;
}
