import { createEvaluation, evaluationPath } from "../api/evaluations.js";
import { ApiError, request } from "../api/http.js";
import { cancel, follow, isPending } from "../api/jobs.js";
import { fingerprintOf, requestOf } from "../state/plan.js";
import { readStored, writeStored } from "../state/storage.js";

const KEY = "toaweb.runs";
const MOST_KEPT = 100;

/** @returns {[string, string][]} */
function storedRuns() {
  try {
    const pairs = [...new Map(JSON.parse(readStored(KEY) ?? "[]"))];
    return pairs.filter((pair) => pair.every((part) => typeof part === "string"));
  } catch {
    return [];
  }
}

/**
 * Which evaluation belongs to which state of a plan. It is kept apart from the undo history, so a plan that is
 * undone or reloaded to a state once evaluated has its result again.
 */
export class Runs {
  /** Evaluation ids by fingerprint. */
  #ids = new Map(storedRuns());
  /** @type {Map<string, Evaluation>} */
  #evaluations = new Map();
  /** Ids that are being followed, each with its plan's id. @type {Map<string, string>} */
  #followed = new Map();
  #listeners;

  /** @param {{onChange: () => void, onTrouble: (cause: unknown) => void, onFailed: (job: Evaluation) => void}} listeners */
  constructor(listeners) {
    this.#listeners = listeners;
    this.lostTouch = false;
  }

  /** The finished evaluation of a plan as it now stands. @param {Plan} plan @returns {Evaluation | "loading" | null} */
  resultOf(plan) {
    const id = this.#ids.get(fingerprintOf(plan));
    if (!id) return null;
    const evaluation = this.#evaluations.get(id);
    if (evaluation?.status === "done") return evaluation;
    if (!this.#followed.has(id)) this.#follow(id, plan.id);
    return evaluation ? null : "loading";
  }

  /** A job of this plan that is still at work, though the plan may have changed since. @param {Plan} plan */
  jobOf(plan) {
    const jobs = [...this.#followed]
      .filter(([, planId]) => planId === plan.id)
      .map(([id]) => this.#evaluations.get(id));
    return jobs.findLast((job) => job && isPending(job));
  }

  /** @param {Plan} plan @returns {Promise<string>} the id of its evaluation, which may still be running */
  async submit(plan) {
    const known = this.#ids.get(fingerprintOf(plan));
    // It may have been deleted from the list of saved work, in another tab.
    if (known && (await this.#isAlive(known))) return known;
    const superseded = this.jobOf(plan);
    const evaluation = await createEvaluation({ name: plan.name, ...requestOf(plan) });
    if (superseded) cancel(evaluationPath(superseded.id)).catch(() => {});
    this.#evaluations.set(evaluation.id, evaluation);
    this.#ids.set(fingerprintOf(plan), evaluation.id);
    writeStored(KEY, JSON.stringify([...new Map([...storedRuns(), ...this.#ids])].slice(-MOST_KEPT)));
    this.#follow(evaluation.id, plan.id);
    this.#listeners.onChange();
    return evaluation.id;
  }

  /** Give a plan's evaluation the plan's name. @param {Plan} plan */
  async rename(plan) {
    const evaluation = this.#evaluations.get(this.#ids.get(fingerprintOf(plan)) ?? "");
    if (!evaluation?.owned || evaluation.name === plan.name) return;
    evaluation.name = plan.name;
    await request("PATCH", evaluationPath(evaluation.id), { body: { name: plan.name } });
  }

  /** @param {string} id */
  forget(id) {
    this.#ids = new Map([...this.#ids].filter(([, known]) => known !== id));
    writeStored(KEY, JSON.stringify(storedRuns().filter(([, known]) => known !== id)));
  }

  /** @param {string} id */
  async #isAlive(id) {
    try {
      const job = await request("GET", evaluationPath(id));
      return isPending(job) || job.status === "done";
    } catch (error) {
      if (error instanceof ApiError && error.status === 404) return false;
      throw error;
    }
  }

  /** @param {string} id @param {string} planId */
  async #follow(id, planId) {
    const { onChange, onTrouble, onFailed } = this.#listeners;
    this.#followed.set(id, planId);
    /** @param {Evaluation} job */
    const progressed = (job) => {
      this.#evaluations.set(id, job);
      this.lostTouch = false;
      onChange();
    };
    const lostTouch = () => {
      this.lostTouch = true;
      onChange();
    };
    try {
      const ended = await follow(evaluationPath(id), progressed, lostTouch);
      this.#evaluations.set(id, ended);
      if (ended.status !== "done") this.forget(id);
      if (ended.status === "failed") onFailed(ended);
    } catch (error) {
      this.forget(id);
      if (!(error instanceof ApiError && error.status === 404)) onTrouble(error);
    }
    this.lostTouch = false;
    this.#followed.delete(id);
    onChange();
  }
}
