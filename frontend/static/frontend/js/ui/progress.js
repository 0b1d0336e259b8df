import { cancel, follow, isPending } from "../api/jobs.js";
import { gettext, ngettext } from "../i18n.js";
import { button, el, fill } from "./dom.js";
import { whileBusy } from "./notices.js";

/** An estimate, so in round figures. @param {number} seconds */
function timeLeft(seconds) {
  if (seconds > 5400) return gettext("about %(hours)s hours left", { hours: (seconds / 3600).toFixed(1) });
  if (seconds > 55)
    return ngettext("about %(count)s minute left", "about %(count)s minutes left", Math.round(seconds / 60));
  return gettext("about %(seconds)s seconds left", { seconds: Math.max(5, 5 * Math.ceil(seconds / 5)) });
}

/** A job's progress. It is updated in place, so its Cancel button keeps the focus. @param {() => Promise<unknown>} [onCancel] */
export function progressView(onCancel) {
  const words = el("span", { class: "grow" });
  const bar = el("progress", { max: 1, "aria-label": gettext("Progress") });
  const stop = onCancel && button(gettext("Cancel"), whileBusy(onCancel));
  return {
    element: el("div", { class: "progress" }, el("div", { class: "row" }, words, stop), bar),
    /** @param {Pick<Job, "status" | "progress" | "seconds_left" | "waiting_for">} job */
    update({ status, progress = 0, seconds_left, waiting_for }) {
      bar.value = progress;
      const done = `${Math.floor(progress * 100)}%`;
      const doing = status === "queued" ? gettext("Waiting for a worker…") : gettext("Computing… %(done)s", { done });
      words.textContent = waiting_for || (seconds_left == null ? doing : `${doing} · ${timeLeft(seconds_left)}`);
    },
    lostTouch() {
      words.textContent = gettext("The server cannot be reached. Still trying…");
    },
  };
}

/** Why a job that has ended has no result. @param {Job} job */
export function whyNoResult(job) {
  if (job.status === "cancelled") return gettext("This job was cancelled before it finished.");
  return job.error || gettext("This job failed.");
}

/**
 * Show a job's progress in an element until it ends. Its owner may cancel it.
 * @template {Job} T
 * @param {string} path
 * @param {T} job
 * @param {HTMLElement} container
 * @returns {Promise<T>}
 */
export async function untilEnded(path, job, container) {
  if (!isPending(job)) return job;
  const view = progressView(job.owned ? () => cancel(path) : undefined);
  view.update(job);
  fill(container, view.element);
  return follow(path, /** @type {(job: T) => void} */ (view.update), view.lostTouch);
}
