import { gettext, ngettext } from "../i18n.js";
import { STATION_FIELDS } from "../state/settings_table.js";
import { el } from "../ui/dom.js";

/** A folded, read-only table, built when it is first opened. @param {Station[]} stations @param {Presets} presets */
export function stationsView(stations, { parameters }) {
  const rows = /** @type {Record<string, any>[]} */ (stations);
  const own = STATION_FIELDS.filter(({ path }) => rows.some((row) => row[path] != null));
  const headings = [
    gettext("Name"),
    gettext("Latitude"),
    gettext("Longitude"),
    ...own.map(({ path, label }) => `${label} (${parameters[path].unit || "0–1"})`),
  ];
  const details = el(
    "details",
    {},
    el("summary", {}, ngettext("%(count)s station", "%(count)s stations", rows.length)),
  );
  function build() {
    const body = el("tbody");
    for (const row of rows) {
      const values = [row.lat.toFixed(4), row.lon.toFixed(4), ...own.map(({ path }) => String(row[path] ?? "–"))];
      body.append(
        el(
          "tr",
          {},
          el("td", {}, row.name, row.fixed ? el("small", {}, gettext("Neighbour's")) : null),
          ...values.map((value) => el("td", {}, value)),
        ),
      );
    }
    const head = el("thead", {}, el("tr", {}, ...headings.map((text) => el("th", { scope: "col" }, text))));
    details.append(el("div", { class: "scrolls", tabindex: 0 }, el("table", { class: "data" }, head, body)));
  }
  details.addEventListener("toggle", build, { once: true });
  return details;
}
