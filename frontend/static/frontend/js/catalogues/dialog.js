import { send } from "../api/http.js";
import { fixed } from "../format.js";
import { gridBounds } from "../geo/longitudes.js";
import { gettext } from "../i18n.js";
import { howItWasRead, problemList, readingOptions, refusalView } from "../importing/review.js";
import { uploadWithProgress } from "../importing/uploading.js";
import { createMap, fitTo } from "../map/create.js";
import { DensityLayer, periodOf } from "../map/density.js";
import { closed, openDialog } from "../ui/dialog.js";
import { button, column, el, filePicker, fill, icon, labelled, select } from "../ui/dom.js";

const CLOUD_PULSES = [
  { value: "", label: gettext("Keep them") },
  { value: "drop", label: gettext("Leave them out") },
  { value: "only", label: gettext("Keep only them") },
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
    filterFields((changes) => {
      filters = { ...filters, ...changes };
      [again.hidden, use.disabled] = [files.length === 0, true];
    }),
    again,
    account,
    choices,
  );
  const dialog = openDialog(
    gettext("Add a catalogue of strokes"),
    el("div", { class: "import-review" }, notes, el("div", { class: "stage" }, mapElement)),
    { wide: true, actions: [button(gettext("Cancel"), () => dialog.close()), use] },
  );
  const map = createMap(mapElement, gettext("Map of the catalogue"));
  const density = new DensityLayer(map);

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
    fill(choices, readingOptions(answers, [], read));
    read({});
  }

  /** @param {import("../api/imports.js").ReadOptions} changes */
  async function read(changes) {
    for (const [name, value] of Object.entries(changes)) answers[name] = String(value);
    discard();
    stop = new AbortController();
    [again.hidden, use.disabled] = [true, true];
    fill(account);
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
    }
  }

  /** @param {Catalogue} catalogue */
  function show(catalogue) {
    stored = catalogue;
    // The filters may have been changed while the file was on its way.
    use.disabled = !again.hidden;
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
