import { compareLayouts } from "../api/comparisons.js";
import { button, el, icon } from "../ui/dom.js";
import { whileBusy } from "../ui/notices.js";

/** A button for each of the paper's figures, which opens it as a comparison. @param {Presets} presets */
export function figureButtons({ figures, layouts }) {
  return figures.map((figure) => {
    async function open() {
      const chosen = figure.layouts.flatMap((wanted) => layouts.filter(({ id }) => id === wanted));
      const bodies = chosen.map(({ name, stations, settings }) => ({ name, stations, ...settings }));
      location.assign(`/c/${(await compareLayouts(bodies, figure.name)).id}/`);
    }
    return button([el("span", { class: "grow" }, figure.name), icon("next")], whileBusy(open), { class: "choice" });
  });
}
