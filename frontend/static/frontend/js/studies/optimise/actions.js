// A plan's actions on its page: each with its runners-up, and the buttons that run the study again without it or with it.
import { gettext } from "../../i18n.js";
import { button, buttonRow, column, el, select } from "../../ui/dom.js";
import { whileBusy } from "../../ui/notices.js";
import { partViews, tableView } from "../../ui/parts.js";
import { createStudy } from "../api.js";

/** @typedef {Schemas["ActionRule"]} Rule */
/** @typedef {Finished<"optimise">} Study */

/** @param {Schemas["Alternative"] | Schemas["Action"]} action @returns {Rule} */
const siteOf = ({ candidate, lat, lon }) => (candidate === null ? { lat, lon } : { candidate });

/** The rule that matches just this action. @param {Schemas["Alternative"] | Schemas["Action"]} action @returns {Rule} */
function ruleOf(action) {
  const { kind, station, model } = action;
  return { kind, station, model, ...(kind === "replace" ? {} : siteOf(action)) };
}

/** Whether a rule insists on the action's site or station. @param {Rule} rule @param {Rule} action */
const clashes = (rule, action) =>
  (rule.station != null && rule.station === action.station) ||
  (rule.candidate != null && rule.candidate === action.candidate) ||
  (rule.lat != null && rule.lat === action.lat && rule.lon === action.lon);

/**
 * A button that starts the same study under other rules, and opens it.
 * @param {Study} study
 * @param {string} label
 * @param {() => {refuse?: Rule, insist?: Rule, drop?: Rule}} changes
 * @param {string} [what] tells it from its neighbours for a screen reader
 */
function rerunButton({ name, request }, label, changes, what) {
  async function rerun() {
    const { refuse, insist, drop } = changes();
    const kept = (request.insisted ?? []).filter((rule) => ![refuse, insist].some((one) => one && clashes(rule, one)));
    const refused = [...(request.refused ?? []), refuse].filter((rule) => rule && rule !== drop);
    const insisted = [...kept, insist].filter((rule) => rule && rule !== drop);
    location.assign(`/s/${(await createStudy({ ...request, name, refused, insisted })).id}/`);
  }
  return button(label, whileBusy(rerun), {
    "aria-label": what && gettext("%(label)s: %(value)s", { label, value: what }),
  });
}

/** @param {Study} study @param {Schemas["Action"]} action @param {FigureTable} others */
function choices(study, action, others) {
  const { kind, name, station, insisted, alternatives } = action;
  /** @type {import("../../ui/parts.js").TableOptions["rowHeading"]} */
  const rowHeading = ({ text }, row) => {
    const swap = () => ({ refuse: ruleOf(action), insist: ruleOf(alternatives[row]) });
    return el("div", {}, el("div", {}, text), rerunButton(study, gettext("Take this instead"), swap, text));
  };
  const runnersUp = el("details", {}, el("summary", {}, gettext("Runners-up")), tableView(others, { rowHeading }));
  return el(
    "div",
    { class: "row wrap choices" },
    kind !== "replace" && rerunButton(study, gettext("Refuse the site"), () => ({ refuse: siteOf(action) }), name),
    kind !== "build" && rerunButton(study, gettext("Leave it as it is"), () => ({ refuse: { station } }), name),
    insisted
      ? el("span", { class: "badge" }, gettext("insisted on"))
      : rerunButton(study, gettext("Insist"), () => ({ insist: ruleOf(action) }), name),
    alternatives.length > 0 && runnersUp,
  );
}

/** @param {Study} study @param {import("../../ui/parts.js").TableOptions} pointers */
export function actionViews(study, pointers) {
  const views = column(...partViews(study.shown.actions, pointers));
  const rows = [...views.querySelectorAll("tbody tr")].filter((row) => row.querySelector("button"));
  for (const [order, action] of (study.result.actions ?? []).entries()) {
    const others = /** @type {FigureTable} */ (study.shown.alternatives[order]);
    const cell = el("td", { colspan: rows[order].children.length }, choices(study, action, others));
    rows[order].classList.add("action");
    rows[order].after(el("tr", { class: "under" }, cell));
  }
  return views;
}

/** What has been refused and insisted on so far, and a way to insist on any other candidate. @param {Study} study */
export function ruleViews(study) {
  const { refused, insisted, candidates } = study.request;
  const texts = partViews(study.shown.rules);
  const rules = [...(refused ?? []), ...(insisted ?? [])].map((drop, index) => {
    const undo = rerunButton(study, gettext("Undo"), () => ({ drop }), texts[index].textContent);
    return el("div", { class: "row spread" }, texts[index], undo);
  });
  const unchosen = (candidates ?? []).flatMap(({ name }, index) =>
    [...(study.result.actions ?? study.result.sites), ...(refused ?? [])].some(({ candidate }) => candidate === index)
      ? []
      : [{ value: String(index), label: name }],
  );
  const site = select(unchosen, "", () => {});
  site.setAttribute("aria-label", gettext("Another candidate site"));
  const insist = rerunButton(study, gettext("Insist on this site"), () => ({
    insist: { candidate: Number(site.value) },
  }));
  return [...rules, unchosen.length > 0 && buttonRow(site, insist)];
}
