// The sites and stations that a plan has refused. They are kept by place, since a candidate's index may change.
import { latitude, longitude } from "../../format.js";
import { gettext } from "../../i18n.js";
import { button, column, el, fill } from "../../ui/dom.js";

/** @param {Partial<Position>} one @param {Partial<Position>} other */
const samePlace = (one, other) => one.lat === other.lat && one.lon === other.lon;

/** A site that a study proposed, and that was then switched off, is refused too. @param {Plan} plan */
const switchedOff = ({ stations, study }) =>
  study.proposed.filter((site) =>
    stations.some((row) => !row.enabled && samePlace(site, /** @type {Position} */ (row))),
  );

/** The request's `refused`. @param {Plan} plan @param {Station[]} stations @param {Station[] | null} candidates */
export function refusedOf(plan, stations, candidates) {
  return [...plan.study.refused, ...switchedOff(plan)].flatMap(({ name, lat, lon }) => {
    if (lat === undefined) return stations.some((one) => one.name === name) ? [{ station: name }] : [];
    const candidate = candidates?.findIndex((site) => samePlace(site, { lat, lon })) ?? -1;
    return /** @type {Schemas["ActionRule"][]} */ (
      candidates ? (candidate < 0 ? [] : [{ candidate }]) : [{ lat, lon }]
    );
  });
}

/** The form's `refused`. @param {Asked<"optimise">["request"]} request @returns {StudyForm["refused"]} */
export function refusedIn({ refused, candidates }) {
  return (refused ?? []).flatMap(({ kind, station, candidate, lat, lon }) => {
    const site = candidate == null ? null : candidates?.[candidate];
    if (kind) return [];
    if (site) return [{ name: site.name, lat: site.lat, lon: site.lon }];
    if (lat != null && lon != null) return [{ name: `${latitude(lat)} ${longitude(lon)}`, lat, lon }];
    return station ? [{ name: station }] : [];
  });
}

/** @param {StudyFields} fields @returns {StudyControl} */
export function refusals(fields) {
  const list = column();
  const all = () => [...fields.form.refused, ...switchedOff(fields.plan)];
  /** @param {StudyForm["refused"][number]} site */
  function row(site) {
    const { refused, proposed } = fields.form;
    const others = (/** @type {typeof refused} */ sites) => sites.filter((one) => one !== site);
    const allow = () => fields.change({ refused: others(refused), proposed: others(proposed) });
    return el("div", { class: "row spread" }, site.name, button(gettext("Allow it again"), allow, { class: "quiet" }));
  }
  return {
    element: el("div", { class: "site-source" }, el("span", { class: "grow" }, gettext("Refused")), list),
    show: () => fill(list, ...all().map(row)),
    when: () => all().length,
  };
}
