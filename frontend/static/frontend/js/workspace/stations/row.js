import { gettext } from "../../i18n.js";
import { parseCoordinate, parseNumber } from "../../state/numbers.js";
import { el, fill, iconButton, uniqueId } from "../../ui/dom.js";
import { entered, showValue } from "../../ui/field.js";

export const COMMON_COLUMNS = [
  { path: "name", label: gettext("Name") },
  { path: "lat", label: gettext("Latitude") },
  { path: "lon", label: gettext("Longitude") },
];

/** @param {string} path @param {string} text */
export function parseCell(path, text) {
  if (path === "name") return text;
  return path === "lat" || path === "lon" ? parseCoordinate(text, path) : parseNumber(text);
}

/**
 * @typedef {object} RowActions
 * @property {(id: string, changes: Partial<DraftStation>) => void} onChange
 * @property {(id: string) => void} onDelete
 * @property {(id: string) => void} onFocus
 */

/**
 * One station's row, and under it a row for its errors.
 * @param {string} id
 * @param {{path: string, label: string}[]} own the columns of its own values
 * @param {RowActions} actions
 */
export function stationRow(id, own, { onChange, onDelete, onFocus }) {
  const columns = [...COMMON_COLUMNS, ...own];
  const errorCell = el("td", {
    id: uniqueId(),
    colspan: columns.length + (own.length > 0 ? 3 : 2),
    class: "field-error",
  });
  const errorRow = el("tr", { hidden: true }, errorCell);
  const enabled = el("input", {
    type: "checkbox",
    onchange: (event) => onChange(id, { enabled: event.target.checked }),
  });
  const fixed = el("input", { type: "checkbox", onchange: (event) => onChange(id, { fixed: event.target.checked }) });
  const inputs = columns.map(({ path }) =>
    el("input", {
      name: path,
      autocomplete: "off",
      "aria-describedby": errorCell.id,
      onchange: (event) => onChange(id, { [path]: parseCell(path, entered(event)) }),
    }),
  );
  const remove = iconButton("trash", gettext("Delete"), () => onDelete(id));
  const cells = inputs.map((input) => el("td", {}, input));
  const element = el(
    "tbody",
    { onfocusin: () => onFocus(id) },
    el("tr", {}, el("td", {}, enabled), ...cells, own.length > 0 && el("td", {}, fixed), el("td", {}, remove)),
    errorRow,
  );
  /** @type {unknown[]} */
  let shown = [];

  return {
    element,
    /** @param {DraftStation} station @param {Settings} settings for the values it inherits @param {PlacedError[]} errors its own */
    show(station, settings, errors) {
      const wanted = [station, settings, JSON.stringify(errors)];
      if (wanted.every((part, index) => part === shown[index])) return;
      shown = wanted;
      const { name } = station;
      enabled.checked = station.enabled;
      enabled.setAttribute("aria-label", gettext("%(name)s is switched on", { name }));
      fixed.checked = Boolean(station.fixed);
      fixed.setAttribute("aria-label", gettext("%(name)s is a neighbour's", { name }));
      element.classList.toggle("neighbour", fixed.checked);
      remove.setAttribute("aria-label", gettext("Delete %(name)s", { name }));
      element.classList.toggle("off", !station.enabled);
      for (const [index, { path, label }] of columns.entries()) {
        const input = inputs[index];
        const value = station[path];
        // Degrees from minutes recur for ever; the sixth decimal is a hand's breadth.
        showValue(input, typeof value === "number" ? Number(value.toFixed(6)) : value);
        input.setAttribute("aria-label", `${name}: ${label}`);
        input.setAttribute("aria-invalid", String(errors.some(({ field }) => field === path)));
        if (index >= COMMON_COLUMNS.length)
          input.placeholder = String(settings[path] ?? (settings.detection ?? settings.vhf)?.[path] ?? "–");
      }
      errorRow.hidden = errors.length === 0;
      fill(errorCell, ...errors.map(({ message }) => el("p", {}, message)));
    },
  };
}
