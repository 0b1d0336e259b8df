import { button, el, icon } from "./dom.js";

/**
 * Joined buttons, of which at most one is pressed.
 * @param {string} label
 * @param {{value: string, label: string, icon?: string}[]} options
 * @param {(value: string) => unknown} onPick
 */
export function segments(label, options, onPick) {
  const buttons = options.map((option) =>
    button([option.icon && icon(option.icon), el("span", {}, option.label)], () => onPick(option.value)),
  );
  return {
    element: el("div", { class: "segments", role: "group", "aria-label": label }, ...buttons),
    /** @param {string | undefined} value */
    press(value) {
      for (const [index, control] of buttons.entries())
        control.setAttribute("aria-pressed", String(options[index].value === value));
    },
  };
}
