import { compareWorks, MOST_COMPARED, NAME_LENGTH } from "../api/comparisons.js";
import { request } from "../api/http.js";
import { dateTime, exact, radius, titleOf } from "../format.js";
import { gettext, ngettext } from "../i18n.js";
import { METHODS } from "../state/settings_table.js";
import { ask } from "../ui/dialog.js";
import { button, byId, el, fill, icon, iconButton, labelled } from "../ui/dom.js";
import { report, whileBusy } from "../ui/notices.js";
import { startPage } from "../ui/page.js";

/** @typedef {{route: string, page: string, title: string, empty: string, comparable?: boolean}} Kind */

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
];

const STATUS = {
  queued: gettext("Waiting"),
  running: gettext("Running"),
  done: "",
  failed: gettext("Failed"),
  cancelled: gettext("Cancelled"),
};

/** What tells evaluations of one name apart. @param {Job & Partial<InBrief>} work */
function inBrief({ station_count, method, coverage }) {
  if (!station_count) return null;
  const first = coverage?.[0];
  const parts = [
    ngettext("%(count)s station", "%(count)s stations", station_count),
    METHODS.find(({ value }) => value === method)?.label,
    first &&
      gettext("radius %(radius)s km under %(km)s km", {
        radius: radius(first),
        km: exact(first.threshold_km),
      }),
  ];
  return el("small", {}, parts.filter(Boolean).join(" · "));
}

/** @param {Kind} kind @param {Job} work */
async function rename({ route }, work) {
  const input = el("input", { value: work.name, maxlength: NAME_LENGTH, autofocus: true });
  if (!(await ask(gettext("Rename"), labelled(gettext("Name"), input), gettext("Rename")))) return false;
  await request("PATCH", `${route}/${work.id}/`, { body: { name: input.value } });
  return true;
}

/** @param {Kind} kind @param {Job} work */
async function remove({ route, comparable }, work) {
  const words = el(
    "p",
    {},
    gettext("“%(name)s” will be deleted for good, and its link will stop working.", { name: titleOf(work) }),
    " ",
    comparable && gettext("Comparisons that use it keep their own copy."),
    inBrief(work),
  );
  if (!(await ask(gettext("Delete"), words, gettext("Delete"), { danger: true }))) return false;
  await request("DELETE", `${route}/${work.id}/`);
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
      el("div", { class: "grow" }, el("a", { href: `/${kind.page}/${work.id}/` }, name), inBrief(work)),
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
    compare.hidden = !kind.comparable || works.length < 2;
    allowCompare();
  }

  await load(1);
  return el(
    "section",
    { class: "stack tight", id: kind.route },
    el("div", { class: "row spread" }, el("h2", {}, kind.title), compare),
    list,
    more,
  );
}

startPage(async () => {
  fill(byId("lists"), ...(await Promise.all(KINDS.map(section))));
});
