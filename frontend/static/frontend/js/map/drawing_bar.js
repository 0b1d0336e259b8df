import { el } from "../ui/dom.js";

/** Whether a tool has taken over the map's clicks. @param {L.Map} map */
export const isDrawing = (map) => map.getContainer().classList.contains("drawing");

/**
 * Put a tool's prompt and buttons in place of the map's own.
 * @param {L.Map} map
 * @param {string} prompt
 * @param {HTMLElement[]} buttons
 * @param {() => void} [onEscape]
 * @returns {() => Promise<void>} gives the map back
 */
export function showDrawingBar(map, prompt, buttons, onEscape) {
  const bar = el("div", { class: "drawing-bar floating" }, el("strong", {}, prompt), ...buttons);
  const container = map.closePopup().getContainer();
  const listening = new AbortController();
  addEventListener("keydown", ({ key }) => key === "Escape" && onEscape?.(), { signal: listening.signal });
  container.classList.add("drawing");
  container.after(bar);
  container.scrollIntoView({ block: "nearest" });
  return async () => {
    listening.abort();
    bar.remove();
    // The click that ended the tool is still on its way to the map's other listeners.
    await new Promise((resolve) => setTimeout(resolve));
    container.classList.remove("drawing");
  };
}
