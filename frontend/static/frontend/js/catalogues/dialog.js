import { ApiError, send } from "../api/http.js";
import { fixed } from "../format.js";
import { gridBounds } from "../geo/longitudes.js";
import { gettext } from "../i18n.js";
import { markingTable } from "../importing/marking.js";
import { howItWasRead, problemList, readingOptions, refusalView } from "../importing/review.js";
import { uploadWithProgress } from "../importing/uploading.js";
import { createMap, fitTo } from "../map/create.js";
import { DensityLayer, periodOf } from "../map/density.js";
import { closed, openDialog } from "../ui/dialog.js";
import { button, column, el, filePicker, fill, icon, labelled, select } from "../ui/dom.js";
import { firstStrokes } from "./first_strokes.js";

const CLOUD_PULSES = [
  { value: "", label: gettext("Keep them") },
  { value: "drop", label: gettext("Leave them out") },
  { value: "only", label: gettext("Keep only them") },
];

/** @param {string[]} units */
const unitChoices = (units) => units.map((value) => ({ value, label: value }));

const STROKE_OPTIONS = [
  {
    name: "date_order",
    label: gettext("Order of dates"),
    choices: [
      { value: "day_first", label: gettext("Day, month, year") },
      { value: "month_first", label: gettext("Month, day, year") },
      { value: "year_first", label: gettext("Year, month, day") },
    ],
  },
  { name: "current_unit", label: gettext("Unit of the currents"), choices: unitChoices(["kA", "A"]) },
  { name: "ellipse_unit", label: gettext("Unit of the ellipses"), choices: unitChoices(["km", "m", "nmi"]) },
];

/** @param {Pick<Catalogue, "count" | "period">} catalogue */
export const inBrief = ({ count, period }) =>
  [gettext("Strokes: %(strokes)s", { strokes: fixed(count) }), periodOf(period)].filter(Boolean).join(" · ");

/** @param {(changes: Record<string, string>) => void} onChange */
function filterFields(onChange) {
  /** @param {string} name */
  const day = (name) =>
    el("input", { type: "date", max: "9999-12-31", oninput: (event) => onChange({ [name]: event.target.value }) });
  return column(
    el(
      "div",
      { class: "row days" },
      labelled(gettext("First day"), day("start")),
      labelled(gettext("Last day"), day("end")),
    ),
    labelled(
      gettext("Cloud pulses"),
      select(CLOUD_PULSES, "", (cloud_pulses) => onChange({ cloud_pulses })),
    ),
  );
}

/**
 * Store a catalogue, show it on a map with how it was read, and let the user accept it. One that is not accepted is
 * deleted again.
 * @param {number} limitBytes
 * @param {File[]} [files] left out, the dialog asks for them
 * @returns {Promise<Catalogue | null>}
 */
export async function catalogueDialog(limitBytes, files = []) {
  /** @type {Catalogue | null} */
  let stored = null;
  /** @type {Record<string, string>} */
  let filters = {};
  /** @type {Record<string, string>} */
  let answers = {};
  let stop = new AbortController();

  const picker = filePicker(open, { multiple: true });
  const use = button(gettext("Accept"), () => dialog.close("accepted"), { class: "primary", disabled: true });
  const again = button(gettext("Apply the filters"), () => read({}), { hidden: true });
  const chosen = el(
    "small",
    {},
    gettext(
      "ADTD text, Vaisala CSV or UALF, LMA files, or any table of latitudes and longitudes. Several files, or a zip of them, are joined.",
    ),
  );
  const [outcome, choices, account] = [el("div", { class: "stack tight", role: "status" }), el("div"), column()];
  const mapElement = el("div", { class: "map" });
  const strokes = el("div", { class: "first-strokes" });
  // Each reading sends the whole file again, so the marks wait until all are made.
  const marking = markingTable((changes, isUnfinished) => {
    for (const [name, value] of Object.entries(changes)) answers[name] = String(value);
    if ("separator" in changes) read({});
    else [remark.disabled, use.disabled] = [Boolean(isUnfinished), true];
  }, true);
  const remark = button(gettext("Apply the marks"), () => read({}), { disabled: true });
  marking.element.append(el("div", { class: "row" }, remark));
  const mark = button(gettext("Mark the columns yourself"), () => showMarking(true), { hidden: true });
  const notes = el(
    "div",
    { class: "stack import-notes catalogue-notes", tabindex: 0 },
    el(
      "div",
      { class: "drop-zone stack tight" },
      button([icon("upload"), gettext("Choose files")], () => picker.click(), { autofocus: true }),
      picker,
      chosen,
    ),
    outcome,
    mark,
    filterFields((changes) => {
      filters = { ...filters, ...changes };
      [again.hidden, use.disabled] = [files.length === 0, true];
    }),
    again,
    choices,
    account,
  );
  const dialog = openDialog(
    gettext("Add a catalogue of strokes"),
    el(
      "div",
      { class: "import-review" },
      notes,
      el("div", { class: "import-view" }, marking.element, strokes, el("div", { class: "stage" }, mapElement)),
    ),
    { wide: true, actions: [button(gettext("Cancel"), () => dialog.close()), use] },
  );
  const map = createMap(mapElement, gettext("Map of the catalogue"));
  const density = new DensityLayer(map);

  /** @param {boolean} isShown */
  function showMarking(isShown) {
    const hadFocus = document.activeElement === mark;
    [marking.element.hidden, mark.hidden] = [!isShown, true];
    if (hadFocus) marking.element.querySelector("select")?.focus();
    map.invalidateSize();
  }

  function discard() {
    stop.abort();
    density.show(null);
    // If this fails, the catalogue is still there to delete on the page of saved work.
    if (stored) send("DELETE", `catalogues/${stored.id}/`).catch(() => {});
    stored = null;
  }

  /** @param {FileList | File[] | null | undefined} list */
  function open(list) {
    if (!list?.length) return;
    [files, answers] = [[...list], {}];
    chosen.textContent = files.length > 1 ? `${files[0].name} (+${files.length - 1})` : files[0].name;
    showMarking(false);
    fill(choices, readingOptions(answers, [], read, STROKE_OPTIONS));
    read({});
  }

  /** @param {import("../api/imports.js").ReadOptions} changes */
  async function read(changes) {
    for (const [name, value] of Object.entries(changes)) answers[name] = String(value);
    discard();
    stop = new AbortController();
    [again.hidden, remark.disabled, use.disabled] = [true, true, true];
    for (const part of [account, strokes]) fill(part);
    try {
      const reply = await uploadWithProgress(
        "catalogues",
        files,
        { ...answers, ...filters },
        outcome,
        limitBytes,
        stop,
      );
      if (reply) show(reply);
    } catch (error) {
      fill(outcome, refusalView(error, read));
      const rows = error instanceof ApiError ? error.errors[0]?.first_rows : undefined;
      if (rows) marking.show(rows, answers);
      showMarking(Boolean(rows || answers.separator));
    }
  }

  /** @param {Catalogue} catalogue */
  function show(catalogue) {
    stored = catalogue;
    // The filters or the marks may have been changed while the file was on its way.
    use.disabled = !again.hidden || !remark.disabled;
    if (remark.disabled) marking.show(catalogue.reading.first_rows ?? [], answers, catalogue.reading);
    mark.hidden = !marking.element.hidden;
    fill(strokes, firstStrokes(catalogue));
    map.invalidateSize();
    if (!choices.contains(document.activeElement)) fill(choices, readingOptions(answers, [], read, STROKE_OPTIONS));
    if (catalogue.problems.some(({ code }) => code === "date_order"))
      choices.querySelector("details")?.toggleAttribute("open", true);
    fill(
      outcome,
      el(
        "div",
        { class: "found-strokes" },
        el("h3", { class: "found" }, inBrief({ ...catalogue, period: null })),
        periodOf(catalogue.period),
      ),
      problemList(catalogue.problems, catalogue.reading.bad_rows),
    );
    fill(account, ...howItWasRead(catalogue.reading.summary));
    fitTo(map, gridBounds({ ...catalogue.bounds, step_deg: 0 }), 0.05);
    density.show(catalogue.id);
  }

  dialog.addEventListener("drop", (event) => {
    event.preventDefault();
    open(event.dataTransfer?.files);
  });
  open(files);
  if ((await closed(dialog)) !== "accepted") discard();
  map.remove();
  return stored;
}
