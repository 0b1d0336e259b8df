import { gettext } from "../../i18n.js";
import { STATION_FIELDS } from "../../state/settings_table.js";
import { column, el, fill, iconButton } from "../../ui/dom.js";
import { COMMON_COLUMNS, parseCell, stationRow } from "./row.js";

/** Thousands of inputs would make every edit slow. */
const PAGE_ROWS = 50;

/** The editable table of a plan's stations, a page at a time. */
export class StationTable {
  /** @type {Map<string, ReturnType<typeof stationRow>>} */
  #rows = new Map();
  /** @type {Plan | null} */
  #plan = null;
  /** @type {PlacedError[]} */
  #errors = [];
  /** @type {string | null} */
  #selectedId = null;
  #first = 0;
  #search = el("input", {
    type: "search",
    class: "grow",
    placeholder: gettext("Find by name"),
    "aria-label": gettext("Find by name"),
  });
  #range = el("span", { class: "muted" });
  #previous = iconButton("previous", gettext("Previous page"), () => this.#turn(-PAGE_ROWS));
  #next = iconButton("next", gettext("Next page"), () => this.#turn(PAGE_ROWS));
  #pager = el("div", { class: "row pager" }, this.#search, this.#previous, this.#range, this.#next);
  #head = el("tr");
  #table = el("table", { class: "stations", "aria-label": gettext("Stations") }, el("thead", {}, this.#head));
  /** @type {typeof STATION_FIELDS} */
  #own = [];
  #parameters;
  #actions;

  /** @param {Presets} presets @param {import("./row.js").RowActions} actions */
  constructor({ parameters }, actions) {
    this.#actions = actions;
    this.#parameters = parameters;
    this.#drawHead();
    this.#search.addEventListener("input", () => this.#turn(-this.#first));
    this.#table.addEventListener("paste", (event) => this.#pasteCells(event));
    this.element = column(this.#pager, this.#table);
  }

  /** @param {Plan} plan @param {PlacedError[]} errors @param {string | null} selectedId @param {string[]} own the paths of the own values to show */
  show(plan, errors, selectedId, own) {
    if (own.join() !== this.#own.map(({ path }) => path).join()) {
      this.#own = STATION_FIELDS.filter(({ path }) => own.includes(path));
      const rows = [...this.#rows.values()];
      this.#rows.clear();
      for (const { element } of rows) element.remove();
      this.#drawHead();
    }
    [this.#plan, this.#errors, this.#selectedId] = [plan, errors, selectedId];
    this.#draw();
  }

  /** Turn to a station's row. @param {string} id @param {string} [column] to put the cursor in */
  reveal(id, column) {
    if (!this.matching().some((station) => station.id === id)) this.#search.value = "";
    const index = this.matching().findIndex((station) => station.id === id);
    this.#turn(index - (index % PAGE_ROWS) - this.#first);
    const row = this.#rows.get(id)?.element;
    row?.scrollIntoView({ block: "nearest" });
    if (column) [...(row?.querySelectorAll("input") ?? [])].find(({ name }) => name === column)?.focus();
  }

  /** Several cells of one row of a spreadsheet, or "39.5, 116.2", fill the row from the cursor on. @param {ClipboardEvent} event */
  #pasteCells(event) {
    const text = event.clipboardData?.getData("text/plain").replace(/\r?\n$/, "") ?? "";
    const input = /** @type {HTMLInputElement} */ (event.target);
    const [id] = [...this.#rows].find(([, row]) => row.element.contains(input)) ?? [];
    const paths = [...COMMON_COLUMNS, ...this.#own].map(({ path }) => path);
    const pair = input.name === "lat" ? text.match(/^\s*(\S+\.\d+)[,，\s]+(\S+\.\d+)\s*$/)?.slice(1) : undefined;
    const [cells, first] = [pair ?? text.split("\t"), paths.indexOf(input.name)];
    if (!id || first < 0 || text.includes("\n") || cells.length < 2 || first + cells.length > paths.length) return;
    event.preventDefault();
    const changes = cells.map((cell, index) => [paths[first + index], parseCell(paths[first + index], cell.trim())]);
    this.#actions.onChange(id, Object.fromEntries(changes));
  }

  #drawHead() {
    fill(
      this.#head,
      el("th", { scope: "col", class: "narrow" }, gettext("On")),
      ...COMMON_COLUMNS.map(({ path, label }) => el("th", { scope: "col", class: path }, label)),
      ...this.#own.map(({ path, label, help }) =>
        el("th", { scope: "col", class: "sensor", title: help }, `${label} (${this.#parameters[path].unit || "0–1"})`),
      ),
      this.#own.length > 0 && el("th", { scope: "col", class: "owner" }, gettext("Neighbour's")),
      el("th", { scope: "col", class: "narrow" }, el("span", { class: "unseen" }, gettext("Delete"))),
    );
  }

  matching() {
    const wanted = this.#search.value.trim().toLowerCase();
    return this.#plan?.stations.filter(({ name }) => name.toLowerCase().includes(wanted)) ?? [];
  }

  /** @param {number} rows */
  #turn(rows) {
    this.#first += rows;
    this.#draw();
  }

  #draw() {
    if (!this.#plan) return;
    const { stations, settings } = this.#plan;
    this.element.hidden = stations.length === 0;
    this.#pager.hidden = stations.length <= PAGE_ROWS;
    if (this.#pager.hidden) this.#search.value = "";
    const matching = this.matching();
    this.#first = Math.max(0, Math.min(this.#first, PAGE_ROWS * Math.floor((matching.length - 1) / PAGE_ROWS)));
    const page = matching.slice(this.#first, this.#first + PAGE_ROWS);
    this.#range.textContent = `${page.length ? this.#first + 1 : 0}–${this.#first + page.length} / ${matching.length}`;
    this.#previous.disabled = this.#first === 0;
    this.#next.disabled = this.#first + PAGE_ROWS >= matching.length;

    for (const [id, row] of this.#rows) {
      if (page.some((station) => station.id === id)) continue;
      this.#rows.delete(id);
      row.element.remove();
    }
    let above = /** @type {Element} */ (this.#table.tHead);
    for (const station of page) {
      const row = this.#rows.get(station.id) ?? stationRow(station.id, this.#own, this.#actions);
      this.#rows.set(station.id, row);
      // Moving a row that is already in place would take the cursor out of it.
      if (above.nextElementSibling !== row.element) above.after(row.element);
      above = row.element;
      row.element.classList.toggle("selected", station.id === this.#selectedId);
      row.show(
        station,
        settings,
        this.#errors.filter(({ stationId }) => stationId === station.id),
      );
    }
  }
}
