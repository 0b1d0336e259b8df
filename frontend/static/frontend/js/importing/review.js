// The parts of the import dialog that say how a file was read, and let the user say otherwise.

import { ApiError } from "../api/http.js";
import { gettext, language, ngettext } from "../i18n.js";
import { button, checkbox, column, el, fill, labelled, select } from "../ui/dom.js";
import { failureView } from "../ui/notices.js";

/** @typedef {import("../api/imports.js").ReadOptions} ReadOptions */
/** @typedef {(changes: ReadOptions, isUnfinished?: boolean) => unknown} Reread */

const MOST_LISTED = 200;
const AUTOMATIC = { value: "", label: gettext("Automatic") };

const DATUMS = [
  { value: "", label: gettext("WGS-84 or CGCS2000 (GPS)") },
  { value: "gcj02", label: gettext("GCJ-02 (Amap, Tencent)") },
  { value: "bd09", label: gettext("BD-09 (Baidu)") },
];

const OVERRIDES = [
  {
    name: "column_order",
    label: gettext("Column order"),
    choices: [
      { value: "lat_lon", label: gettext("Latitude, longitude") },
      { value: "lon_lat", label: gettext("Longitude, latitude") },
    ],
  },
  {
    name: "encoding",
    label: gettext("Text encoding"),
    choices: ["utf-8", "gb18030", "big5", "utf-16", "cp932", "cp949", "cp1250", "cp1251", "cp1252"].map((value) => ({
      value,
      label: value.toUpperCase(),
    })),
  },
];

/** @param {ReadOptions} options @param {string[]} sheets @param {Reread} reread @param {typeof OVERRIDES} [more] */
export function readingOptions(options, sheets, reread, more = []) {
  /** @param {string} name @param {string} label @param {{value: string, label: string}[]} choices */
  const option = (name, label, choices) =>
    labelled(
      label,
      select(choices, String(options[name] ?? ""), (value) => reread({ [name]: value })),
    );
  const sheetChoices = sheets.map((value) => ({ value, label: value }));
  const sheet = select(sheetChoices, String(options.sheet), (value) =>
    reread({ sheet: value, group_by: "", group: [], columns: "" }),
  );
  const crs = el("input", {
    value: String(options.crs ?? ""),
    placeholder: "4547",
    onchange: (event) => reread({ crs: event.target.value.trim() }),
  });
  const overrides = [...more, ...OVERRIDES].map(({ name, label, choices }) =>
    option(name, label, [AUTOMATIC, ...choices]),
  );
  return column(
    sheets.length > 1 && labelled(gettext("Sheet"), sheet),
    option("datum", gettext("Datum of the file"), DATUMS),
    el(
      "details",
      {},
      el("summary", {}, gettext("Read it another way")),
      column(...overrides, labelled(gettext("Projection (EPSG code)"), crs)),
    ),
  );
}

/** @param {string[]} summary */
export const howItWasRead = (summary) => [
  el("h3", {}, gettext("How it was read")),
  el("ul", {}, ...summary.map((line) => el("li", {}, line))),
];

/** Why a file was refused, as a question where an answer would let it be read. @param {unknown} error @param {Reread} reread */
export function refusalView(error, reread) {
  const question = error instanceof ApiError && error.errors.find((one) => one.choices?.length || one.field === "crs");
  if (!question) return failureView(error, () => reread({}));
  const { field, message, choices = [] } = question;
  const answers = choices.map(({ value, label }) =>
    button(label, () => reread({ [field ?? ""]: value }), { class: "choice" }),
  );
  const code = el("input", { placeholder: "4547", required: true });
  /** @param {Event} event */
  function onsubmit(event) {
    event.preventDefault();
    reread({ crs: code.value.trim() });
  }
  const projection =
    field === "crs" &&
    el(
      "form",
      { class: "stack tight", onsubmit },
      labelled(gettext("EPSG code of the projection"), code),
      el("button", {}, gettext("Read it again")),
    );
  return el(
    "div",
    { class: "question stack tight" },
    el("h3", {}, gettext("One question first")),
    el("p", {}, message),
    ...answers,
    projection,
  );
}

/** @param {Imported["problems"]} problems @param {number} [leftOut] where there are more bad rows than are listed */
export function problemList(problems, leftOut) {
  if (problems.length === 0) return null;
  const errors = problems.filter(({ severity }) => severity === "error");
  const warnings = problems.filter(({ severity }) => severity !== "error");
  const counts = [
    errors.length > 0 && ngettext("%(count)s row left out", "%(count)s rows left out", leftOut || errors.length),
    warnings.length > 0 && ngettext("%(count)s warning", "%(count)s warnings", warnings.length),
  ];
  const items = [...errors, ...warnings]
    .slice(0, MOST_LISTED)
    .map(({ severity, message }) => el("li", { class: severity }, message));
  const more =
    problems.length > MOST_LISTED &&
    el("li", {}, gettext("and %(count)s more", { count: problems.length - MOST_LISTED }));
  return el(
    "div",
    { class: "callout problems" },
    el("strong", {}, counts.filter(Boolean).join(" · ")),
    el("ul", { tabindex: 0 }, ...items, more),
  );
}

/** Keep only some networks or provinces; with none ticked, all are kept. @param {NonNullable<Imported["reading"]["groups"]>} groups @param {Reread} reread */
export function groupFilter(groups, reread) {
  if (groups.length === 0) return null;
  const list = el("div", { class: "group-values", role: "group", "aria-label": gettext("Keep only") });
  let [group] = groups;
  function apply() {
    const ticked = [...list.querySelectorAll("input")].filter(({ checked }) => checked).map(({ value }) => value);
    reread({ group_by: ticked.length ? group.column : "", group: ticked });
  }
  function showValues() {
    const sorted = [...group.values].sort((a, b) => a.value.localeCompare(b.value, language, { numeric: true }));
    const boxes = sorted.map(({ value, count }) => {
      const label = [value || "–", " ", el("span", { class: "count" }, String(count))];
      return checkbox(label, { value, onchange: apply }).element;
    });
    fill(list, ...boxes);
  }
  const columns = select(
    groups.map(({ column }, index) => ({ value: String(index), label: column })),
    "0",
    (index) => {
      group = groups[Number(index)];
      showValues();
      apply();
    },
  );
  showValues();
  return column(labelled(gettext("Filter by"), columns), list);
}

/** @param {Imported["reading"]} reading @param {Reread} reread */
export function ownerChoice({ owners, owner }, reread) {
  if (owners.length < 2) return null;
  const choices = [...(owner ? [] : [{ value: "", label: "–" }]), ...owners.map((value) => ({ value, label: value }))];
  return labelled(
    gettext("Your own stations are those of"),
    select(choices, owner ?? "", (value) => reread({ owner: value })),
  );
}
