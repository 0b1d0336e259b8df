import { byId } from "./dom.js";

/**
 * Make the tabs in a tablist work, by click and by arrow keys. Each names its panel with aria-controls.
 * @param {HTMLElement} list
 * @returns {(tabId: string) => void} opens one
 */
export function wireTabs(list) {
  const tabs = [...list.querySelectorAll("button")];
  /** @param {string} tabId */
  function open(tabId) {
    for (const tab of tabs) {
      tab.setAttribute("aria-selected", String(tab.id === tabId));
      tab.tabIndex = tab.id === tabId ? 0 : -1;
      byId(tab.getAttribute("aria-controls") ?? "").hidden = tab.id !== tabId;
    }
  }
  for (const [index, tab] of tabs.entries()) {
    tab.addEventListener("click", () => open(tab.id));
    tab.addEventListener("keydown", ({ key }) => {
      if (key !== "ArrowLeft" && key !== "ArrowRight") return;
      const next = tabs[(index + (key === "ArrowRight" ? 1 : tabs.length - 1)) % tabs.length];
      open(next.id);
      next.focus();
    });
  }
  open(tabs[0].id);
  return open;
}
