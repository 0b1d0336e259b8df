// Switching many stations on or off at once.

import { near } from "../../geo/longitudes.js";
import { gettext, ngettext } from "../../i18n.js";
import { pickTwoPoints } from "../../map/two_points.js";
import { matchNames } from "../../state/names.js";
import { isPlaced, withSwitched } from "../../state/plan.js";
import { openDialog } from "../../ui/dialog.js";
import { button, column, el, fill } from "../../ui/dom.js";

const MOST_NAMED = 40;

/** @param {string[]} names */
export const listed = (names) => names.slice(0, MOST_NAMED).join(" · ") + (names.length > MOST_NAMED ? " …" : "");

/** Ask what to do with some stations. @param {Workspace} workspace @param {string} title @param {HTMLElement} body @param {() => Set<string>} chosen */
function switchDialog({ store }, title, body, chosen) {
  /** @param {string} label @param {(isChosen: boolean, isOn: boolean) => boolean} rule */
  const action = (label, rule, attributes = {}) =>
    button(
      label,
      () => {
        const ids = chosen();
        store.edit((plan) => withSwitched(plan, ({ id, enabled }) => rule(ids.has(id), enabled)));
        dialog.close();
      },
      attributes,
    );
  const actions = [
    action(gettext("Switch off"), (isChosen, isOn) => isOn && !isChosen),
    action(gettext("Switch on"), (isChosen, isOn) => isOn || isChosen),
    action(gettext("Use only these"), (isChosen) => isChosen, { class: "primary" }),
  ];
  const dialog = openDialog(title, body, { actions });
  function update() {
    for (const control of actions) control.disabled = chosen().size === 0;
  }
  body.addEventListener("input", update);
  update();
}

/** @param {Workspace} workspace */
async function chooseByBox(workspace) {
  const corners = await pickTwoPoints(workspace.map, "box", gettext("Drag a box around the stations"));
  if (!corners) return;
  const box = L.latLngBounds(corners);
  const inside = workspace.store.plan.stations
    .filter(isPlaced)
    .filter(({ lat, lon }) => box.contains([lat, near(lon, box.getCenter().lng)]));
  const title = ngettext("%(count)s station in the box", "%(count)s stations in the box", inside.length);
  const body = el("p", {}, listed(inside.map(({ name }) => name)));
  switchDialog(workspace, title, body, () => new Set(inside.map(({ id }) => id)));
}

/** @param {Workspace} workspace @param {string} [pasted] */
export function chooseByNames(workspace, pasted = "") {
  const text = el("textarea", { rows: 6, autofocus: true, spellcheck: "false", oninput: match }, pasted);
  const account = el("div", { class: "stack tight", role: "status" });
  /** @type {Set<string>} */
  let ids = new Set();
  function match() {
    const found = matchNames(text.value, workspace.store.plan.stations);
    ids = found.ids;
    /** @param {string[]} names @param {string} words */
    const warning = (names, words) => names.length > 0 && el("p", { class: "callout" }, words);
    fill(
      account,
      el("strong", {}, ngettext("%(count)s station found", "%(count)s stations found", ids.size)),
      warning(found.unknown, gettext("Not in this plan: %(names)s", { names: listed(found.unknown) })),
      warning(
        found.repeated,
        gettext("Several stations have each of these names, and all are counted: %(names)s", {
          names: listed(found.repeated),
        }),
      ),
    );
  }
  match();
  const prompt = el("span", {}, gettext("Paste or type the names, with lines, commas or spaces between them"));
  const body = column(el("label", { class: "labelled" }, prompt, text), account);
  switchDialog(workspace, gettext("Choose stations by name"), body, () => ids);
}

/** @param {Workspace} workspace @param {() => DraftStation[]} matching those that the table's filter lets through */
export function selectionTools(workspace, matching) {
  /** @param {boolean} on */
  const all = (on) => () => {
    const shown = new Set(matching());
    workspace.store.edit((plan) => withSwitched(plan, (station) => (shown.has(station) ? on : station.enabled)));
  };
  return el(
    "div",
    { class: "row selection", role: "group", "aria-label": gettext("Choose the stations in use") },
    button(gettext("All on"), all(true)),
    button(gettext("All off"), all(false)),
    button(gettext("By box"), () => chooseByBox(workspace)),
    button(gettext("By names"), () => chooseByNames(workspace)),
  );
}
