import { evaluationPath, getContours, getPreview } from "../api/evaluations.js";
import { ApiError } from "../api/http.js";
import { newestOnly } from "../api/newest.js";
import { placeErrors, typingErrors } from "../state/errors.js";
import { fingerprintOf, previewOf, stationsMissing } from "../state/plan.js";
import { messageOf } from "../ui/notices.js";

const RETRY_MS = 3000;

/**
 * @typedef {object} Shown
 * @property {Plan} plan as it was when this was computed
 * @property {Figures} figures
 * @property {Contours} contours
 * @property {Evaluation | null} evaluation null for a preview
 */

/**
 * Decides what the workspace shows for the plan as it stands: its result, else a preview, else its errors.
 * Each wish takes a ticket, and no reply is shown after one with a later ticket.
 */
export class Outcome {
  /** @type {Shown | null} */
  shown = null;
  /** @type {PlacedError[]} */
  errors = [];
  #wish = "";
  #ticket = 0;
  #settledTicket = 0;
  #retriableTicket = -1;
  #planId = "";
  #inTurn = newestOnly();
  #presets;
  #onChange;
  #onRetry;

  /** @param {Presets} presets @param {{onChange: () => void, onRetry: () => void}} listeners */
  constructor(presets, { onChange, onRetry }) {
    this.#presets = presets;
    this.#onChange = onChange;
    this.#onRetry = onRetry;
  }

  /** Whether what is shown is older than the plan. */
  get isBehind() {
    return this.#settledTicket < this.#ticket;
  }

  /** @param {Plan} plan @param {Evaluation | "loading" | null} result @param {string} layer */
  want(plan, result, layer) {
    const wish = [fingerprintOf(plan), result === "loading" ? result : result?.id, layer].join();
    if (wish === this.#wish) return;
    this.#wish = wish;
    const ticket = ++this.#ticket;
    if (plan.id !== this.#planId) {
      [this.#planId, this.shown, this.errors] = [plan.id, null, []];
      this.#settledTicket = ticket - 1;
    }
    const errors = typingErrors(plan, this.#presets);
    if (errors.length > 0 || stationsMissing(plan) > 0) this.#settle(ticket, null, errors);
    else if (!result) this.#inTurn(() => this.#preview(ticket, plan, layer));
    else if (result !== "loading") this.#load(ticket, plan, result, layer);
  }

  /** Whether the errors are the server's fault, and not the plan's. */
  get canRetry() {
    return this.#retriableTicket === this.#settledTicket;
  }

  retry() {
    this.#wish = "";
    this.#onRetry();
  }

  /** Show why the server refused to evaluate a plan. @param {ApiError} error @param {Plan} plan */
  refuse(error, plan) {
    if (this.#wish.startsWith(fingerprintOf(plan))) this.#settle(++this.#ticket, null, placeErrors(error.errors, plan));
  }

  /** @param {number} ticket @param {Plan} plan @param {string} layer */
  async #preview(ticket, plan, layer) {
    if (ticket <= this.#settledTicket) return;
    await getPreview(previewOf(plan), layer).then(
      (figures) => this.#settle(ticket, { plan, figures, contours: figures.contours, evaluation: null }),
      (error) => this.#fail(ticket, plan, error),
    );
  }

  /** @param {number} ticket @param {Plan} plan @param {Evaluation} evaluation @param {string} layer */
  #load(ticket, plan, evaluation, layer) {
    const figures = /** @type {Figures} */ (evaluation.result);
    getContours(`${evaluationPath(evaluation.id)}contours.geojson`, { layer }).then(
      (contours) => this.#settle(ticket, { plan, figures, contours, evaluation }),
      (error) => this.#fail(ticket, plan, error),
    );
  }

  /** @param {number} ticket @param {Plan} plan @param {unknown} error */
  #fail(ticket, plan, error) {
    // A drag may pass through a bad layout; only where it stands now matters.
    if (ticket !== this.#ticket) return;
    const known = error instanceof ApiError;
    if (known && error.retriable) this.#retriableTicket = ticket;
    this.#settle(
      ticket,
      null,
      known ? placeErrors(error.errors, plan) : [{ stationId: null, field: "", message: messageOf(error) }],
    );
    if (known && error.passing) setTimeout(() => ticket === this.#ticket && this.retry(), RETRY_MS);
  }

  /** @param {number} ticket @param {Shown | null} shown @param {PlacedError[]} [errors] */
  #settle(ticket, shown, errors = []) {
    if (ticket <= this.#settledTicket) return;
    [this.#settledTicket, this.shown, this.errors] = [ticket, shown, errors];
    this.#onChange();
  }
}
