import { compareWorks, MOST_COMPARED, NAME_LENGTH } from "../api/comparisons.js";
import { request, send } from "../api/http.js";
import { dateTime, exact, fixed, latitude, longitude, titleOf } from "../format.js";
import { gettext } from "../i18n.js";
import { megabytes } from "../importing/uploading.js";
import { getStudy } from "../studies/api.js";
import { ask } from "../ui/dialog.js";
import { button, byId, el, fill, icon, iconButton, labelled } from "../ui/dom.js";
import { report, whileBusy } from "../ui/notices.js";
import { startPage } from "../ui/page.js";
import { partViews } from "../ui/parts.js";

/** @typedef {{route: "studies" | "comparisons" | "evaluations" | "terrains" | "catalogues", page?: string, title: string, empty?: string, comparable?: boolean}} Kind
 * Uploads have no page of their own. A kind without words for `empty` is not shown while there is none. */

/** @typedef {Schemas["ListedTerrain"] & Partial<Schemas["ListedCatalogue"]>} Upload */

/** @type {Kind[]} */
const KINDS = [
  { route: "studies", page: "s", title: gettext("Studies"), empty: gettext("No studies yet.") },
  { route: "comparisons", page: "c", title: gettext("Comparisons"), empty: gettext("No comparisons yet.") },
  {
    route: "evaluations",
    page: "e",
    title: gettext("Evaluations"),
    empty: gettext("No evaluations yet."),
    comparable: true,
  },
  { route: "terrains", title: gettext("Terrains") },
  { route: "catalogues", title: gettext("Catalogues of strokes") },
];

const STATUS = {
  queued: gettext("Waiting"),
  running: gettext("Running"),
  done: "",
  failed: gettext("Failed"),
  cancelled: gettext("Cancelled"),
};

/** @param {Upload} upload */
function uploadInBrief({ count, step_arcsec, bounds, stored_bytes }) {
  const { south, north, west, east } = bounds;
  const parts = [
    count && gettext("Strokes: %(strokes)s", { strokes: fixed(count) }),
    step_arcsec && gettext("Heights every %(step)s″", { step: exact(Number(step_arcsec.toFixed(1))) }),
    `${latitude(south)} – ${latitude(north)}, ${longitude(west)} – ${longitude(east)}`,
    megabytes(stored_bytes),
  ];
  return el("small", {}, parts.filter(Boolean).join(" · "));
}

/** What tells work of one name apart. @param {(Job & Partial<Schemas["ListedEvaluation"]>) | Upload} work */
function inBrief(work) {
  if ("stored_bytes" in work) return uploadInBrief(work);
  return partViews(work.shown?.brief)[0];
}

/** @param {Kind} kind @param {Job} work */
async function rename({ route }, work) {
  const input = el("input", { value: work.name, maxlength: NAME_LENGTH, autofocus: true });
  if (!(await ask(gettext("Rename"), labelled(gettext("Name"), input), gettext("Rename")))) return false;
  await request("PATCH", `${route}/${work.id}/`, { body: { name: input.value } });
  return true;
}

/** A study takes the pages that it made with it, and its documents print their links. @param {string} id */
async function linksOfStudy(id) {
  const { result } = /** @type {{result: Partial<Schemas["OptimiseResult"]> | null}} */ (await getStudy(id));
  const links = [
    [result?.comparison && `/c/${result.comparison}/`, gettext("The comparison of before and after")],
    [
      result?.before_evaluation && `/e/${result.before_evaluation}/`,
      gettext("The evaluation of the existing stations"),
    ],
    [
      result?.evaluation && `/e/${result.evaluation}/`,
      result?.sites
        ? gettext("The evaluation with the added stations")
        : gettext("The evaluation of the whole network"),
    ],
  ].filter(([href]) => href);
  return (
    links.length > 0 &&
    el(
      "div",
      { class: "callout" },
      el("p", {}, gettext("These go with it, and their links will stop working too, also in documents already sent:")),
      el("ul", {}, ...links.map(([href, words]) => el("li", {}, el("a", { href, target: "_blank" }, words)))),
    )
  );
}

/** @param {Kind} kind @param {Job} work */
async function remove({ route, page, comparable }, work) {
  const words = el(
    "p",
    {},
    page
      ? gettext("“%(name)s” will be deleted for good, and its link will stop working.", { name: titleOf(work) })
      : gettext("New work can no longer use “%(name)s”. Saved work that uses it keeps it.", { name: titleOf(work) }),
    " ",
    comparable && gettext("Comparisons that use it keep their own copy."),
    inBrief(work),
  );
  const body = el("div", { class: "stack tight" }, words, route === "studies" && (await linksOfStudy(work.id)));
  if (!(await ask(gettext("Delete"), body, gettext("Delete"), { danger: true }))) return false;
  await send("DELETE", `${route}/${work.id}/`);
  return true;
}

/** @param {Kind} kind */
async function section(kind) {
  const list = el("ul", { class: "works" });
  /** In the order ticked, since differences are taken from the first. @type {Map<string, Job>} */
  const ticked = new Map();
  let pages = 1;
  const compare = button(
    [icon("columns"), gettext("Compare the ticked ones")],
    whileBusy(async () => location.assign(`/c/${(await compareWorks([...ticked.values()])).id}/`)),
    { title: gettext("Choose two to four. Differences are taken from the first.") },
  );
  const more = button(
    gettext("Show more"),
    whileBusy(() => load(pages + 1)),
  );
  const allowCompare = () => compare.toggleAttribute("disabled", ticked.size < 2 || ticked.size > MOST_COMPARED);

  /** @param {Job} work */
  function row(work) {
    const name = titleOf(work);
    const onchange = () => [ticked.delete(work.id) || ticked.set(work.id, work), allowCompare()];
    /** @param {typeof rename} act */
    const acting = (act) => () =>
      act(kind, work)
        .then((changed) => (changed ? load(pages) : undefined))
        .catch(report);
    return el(
      "li",
      { class: "row" },
      kind.comparable &&
        el("input", {
          type: "checkbox",
          checked: ticked.has(work.id),
          onchange,
          "aria-label": gettext("Compare %(name)s", { name }),
        }),
      el(
        "div",
        { class: "grow" },
        kind.page ? el("a", { href: `/${kind.page}/${work.id}/` }, name) : el("span", {}, name),
        inBrief(work),
      ),
      STATUS[work.status] && el("span", { class: "badge" }, STATUS[work.status]),
      el("time", { class: "muted", datetime: work.created }, dateTime(work.created)),
      iconButton("pencil", gettext("Rename %(name)s", { name }), acting(rename)),
      iconButton("trash", gettext("Delete %(name)s", { name }), acting(remove)),
    );
  }

  /** A deletion moves every later page, so the list is always read from its start. @param {number} wantedPages */
  async function load(wantedPages) {
    /** @type {Job[]} */
    const works = [];
    let query = {};
    for (pages = 1; ; pages++) {
      const { results, next } = await request("GET", `${kind.route}/`, { query });
      works.push(...results);
      more.hidden = !next;
      if (!next || pages === wantedPages) break;
      query = Object.fromEntries(new URL(next, location.href).searchParams);
    }
    for (const id of ticked.keys()) {
      const work = works.find((listed) => listed.id === id);
      if (work) ticked.set(id, work);
      else ticked.delete(id);
    }
    fill(list, ...works.map(row), works.length === 0 && el("li", { class: "muted" }, kind.empty));
    element.hidden = works.length === 0 && !kind.empty;
    compare.hidden = !kind.comparable || works.length < 2;
    allowCompare();
  }

  const element = el(
    "section",
    { class: "stack tight", id: kind.route },
    el("div", { class: "row spread" }, el("h2", {}, kind.title), compare),
    list,
    more,
  );
  await load(1);
  return element;
}

startPage(async () => {
  fill(byId("lists"), ...(await Promise.all(KINDS.map(section))));
});
