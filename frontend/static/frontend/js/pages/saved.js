import { compareWorks, MOST_COMPARED, NAME_LENGTH } from "../api/comparisons.js";
import { request, send } from "../api/http.js";
import { cancel, isPending } from "../api/jobs.js";
import { dateTime, exact, fixed, latitude, longitude, titleOf } from "../format.js";
import { gettext } from "../i18n.js";
import { megabytes } from "../importing/uploading.js";
import { namedResults } from "../results/named.js";
import { PAGES, pageOf, storedResults, updateResult } from "../state/results.js";
import { debounced } from "../state/timing.js";
import { getStudy } from "../studies/api.js";
import { ask } from "../ui/dialog.js";
import { button, byId, el, fill, icon, iconButton, labelled } from "../ui/dom.js";
import { report, whileBusy } from "../ui/notices.js";
import { startPage } from "../ui/page.js";
import { partViews } from "../ui/parts.js";

/**
 * @typedef {object} Kind
 * @property {"projects" | "studies" | "comparisons" | "evaluations" | "recordings" | "terrains" | "catalogues"} route
 * @property {string} title
 * @property {string} [empty] without these words, it is not shown while there is none
 * @property {boolean} [comparable]
 */

/** @typedef {Schemas["ListedTerrain"] & Partial<Schemas["ListedCatalogue"]>} Upload */

/** Those with a page of their own are also in `PAGES`. @type {Kind[]} */
const KINDS = [
  { route: "projects", title: gettext("Projects") },
  { route: "studies", title: gettext("Studies"), empty: gettext("No studies yet.") },
  { route: "comparisons", title: gettext("Comparisons"), empty: gettext("No comparisons yet.") },
  { route: "evaluations", title: gettext("Evaluations"), empty: gettext("No evaluations yet."), comparable: true },
  { route: "recordings", title: gettext("Recordings") },
  { route: "terrains", title: gettext("Terrains") },
  { route: "catalogues", title: gettext("Catalogues of strokes") },
];

const REFRESH_MS = 2000;

/** The ids of all that the lists have shown. @type {Set<string>} */
const listedIds = new Set();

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

/** @type {Map<string, Promise<string>>} */
const findings = new Map();

/** A study's leading figure, as its own page words it. @param {string} id */
async function findingOf(id) {
  const parts = /** @type {Part[]} */ (Object.values((await getStudy(id)).shown ?? {}).flat());
  const headline = parts.filter((part) => part.type === "headline").find(({ figure }) => figure);
  if (headline) return [headline.title, `${headline.figure} ${headline.words}`].filter(Boolean).join(" · ");
  return parts.filter((part) => part.type === "sentence").find(({ style }) => style === "finding")?.text ?? "";
}

/** A whole study is large, so each is read only once its row comes into view. @param {string} id */
function studyInBrief(id) {
  const words = el("small", { class: "leading-figure" });
  const watcher = new IntersectionObserver(async (entries) => {
    if (!entries.some(({ isIntersecting }) => isIntersecting)) return;
    watcher.disconnect();
    if (!findings.has(id))
      findings.set(
        id,
        findingOf(id).catch(() => ""),
      );
    words.textContent = (await findings.get(id)) ?? "";
  });
  watcher.observe(words);
  return words;
}

/** @param {Kind} kind @param {Job} work */
async function stop({ route }, work) {
  await cancel(`${route}/${work.id}/`);
  return true;
}

/** @param {Kind} kind @param {Job} work */
async function rename({ route }, work) {
  const input = el("input", { value: work.name, maxlength: NAME_LENGTH, autofocus: true });
  if (!(await ask(gettext("Rename"), labelled(gettext("Name"), input), gettext("Rename")))) return false;
  await request("PATCH", `${route}/${work.id}/`, { body: { name: input.value } });
  updateResult(work.id, input.value);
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
async function remove({ route, comparable }, work) {
  const words = el(
    "p",
    {},
    PAGES[route]
      ? gettext("“%(name)s” will be deleted for good, and its link will stop working.", { name: titleOf(work) })
      : gettext("New work can no longer use “%(name)s”. Saved work that uses it keeps it.", { name: titleOf(work) }),
    " ",
    comparable && gettext("Comparisons that use it keep their own copy."),
    inBrief(work),
  );
  const kept = route !== "projects" && gettext("A project that names it keeps it, with its link.");
  const body = el(
    "div",
    { class: "stack tight" },
    words,
    kept && el("small", {}, kept),
    route === "studies" && (await linksOfStudy(work.id)),
  );
  if (!(await ask(gettext("Delete"), body, gettext("Delete"), { danger: true }))) return false;
  await send("DELETE", `${route}/${work.id}/`);
  updateResult(work.id, null);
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

  /** @param {Job & {modified?: string}} work */
  function row(work) {
    const changed = work.modified ?? work.created;
    const name = titleOf(work);
    const onchange = () => [ticked.delete(work.id) || ticked.set(work.id, work), allowCompare()];
    /** @param {typeof rename} act */
    const acting = (act) =>
      function run() {
        act(kind, work)
          .then((done) => (done ? load(pages) : undefined))
          .catch((error) => report(error, run));
      };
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
        PAGES[kind.route] ? el("a", { href: pageOf({ ...kind, ...work }) }, name) : el("span", {}, name),
        kind.route === "studies" && work.status === "done" ? studyInBrief(work.id) : inBrief(work),
      ),
      STATUS[work.status] && el("span", { class: "badge" }, STATUS[work.status]),
      isPending(work) &&
        button(gettext("Cancel"), acting(stop), { "aria-label": gettext("Cancel %(name)s", { name }) }),
      el("time", { class: "muted", datetime: changed }, dateTime(changed)),
      iconButton("pencil", gettext("Rename %(name)s", { name }), acting(rename)),
      iconButton("trash", gettext("Delete %(name)s", { name }), acting(remove)),
    );
  }

  let drawn = "";
  /** @param {string} key @param {Job[]} works */
  function draw(key, works) {
    if (key !== drawn) fill(list, ...works.map(row), works.length === 0 && el("li", { class: "muted" }, kind.empty));
    drawn = key;
  }
  /** @type {() => void} */
  const refreshSoon = debounced(REFRESH_MS, () => load(pages).catch(refreshSoon));

  /** A deletion moves every later page, so the list is always read from its start. @param {number} wantedPages */
  async function load(wantedPages) {
    /** @type {Job[]} */
    const works = [];
    let query = {};
    for (let page = 1; ; page++) {
      const { results, next } = await request("GET", `${kind.route}/`, { query });
      works.push(...results);
      more.hidden = !next;
      if (!next || page === wantedPages) break;
      query = Object.fromEntries(new URL(next, location.href).searchParams);
    }
    pages = wantedPages;
    for (const id of ticked.keys()) {
      const work = works.find((listed) => listed.id === id);
      if (work) ticked.set(id, work);
      else ticked.delete(id);
    }
    for (const { id } of works) listedIds.add(id);
    // Rows are made again only when one has changed, since that takes the focus from them.
    draw(JSON.stringify(works.map(({ id, name, status }) => [id, name, status])), works);
    if (works.some(isPending)) refreshSoon();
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
  const [projects, ...others] = await Promise.all(KINDS.map(section));
  const colleagues = storedResults().filter(({ id, opened }) => opened && !listedIds.has(id));
  fill(
    byId("lists"),
    projects,
    namedResults(gettext("From projects that you opened"), colleagues.reverse()),
    ...others,
  );
});
