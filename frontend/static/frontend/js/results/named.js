import { titleOf } from "../format.js";
import { gettext } from "../i18n.js";
import { pageOf } from "../state/results.js";
import { el } from "../ui/dom.js";

/** @type {Record<string, string>} */
const KINDS = { studies: gettext("Study"), comparisons: gettext("Comparison"), evaluations: gettext("Evaluation") };

/** The results that a project names, as links. @param {string} title @param {NamedResult[]} results */
export function namedResults(title, results) {
  const rows = results.map((one) =>
    el(
      "li",
      {},
      el("a", { class: "grow", href: pageOf(one) }, titleOf(one)),
      el("span", { class: "badge" }, KINDS[one.route]),
    ),
  );
  const list = el("ul", { class: "works" }, ...rows);
  return rows.length > 0 && el("section", { class: "stack tight", id: "named-results" }, el("h2", {}, title), list);
}
