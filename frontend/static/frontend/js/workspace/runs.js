import { createEvaluation, evaluationPath, getEvaluation } from "../api/evaluations.js";
import { ApiError, request } from "../api/http.js";
import { cancel, follow, isPending } from "../api/jobs.js";
import { ownKey, storedList, writeStored } from "../state/local.js";
import { fingerprintOf, requestOf } from "../state/plan.js";
import { rememberResults, storedResults, updateResult } from "../state/results.js";

const KEY = ownKey("runs");
const MOST_KEPT = 100;

/** A plan's fingerprint, its evaluation's id, and the name that the plan gave that. @returns {string[][]} */
const storedRuns = () =>
  storedList(KEY).filter(
    (run) => Array.isArray(run) && run.length > 1 && run.every((part) => typeof part === "string"),
  );

/**
 * Which evaluation belongs to which state of a plan. It is kept apart from the undo history, so a plan that is
 * undone or reloaded to a state once evaluated has its result again.
 */
export class Runs {
  /** Evaluation ids by fingerprint. */
  #ids = new Map(storedRuns().map(([fingerprint, id]) => [fingerprint, id]));
  /** @type {Map<string, Evaluation>} */
  #evaluations = new Map();
  /** Ids that are being followed, each with its plan's id. @type {Map<string, string>} */
  #followed = new Map();
  #listeners;

  /** @param {{onChange: () => void, onTrouble: (cause: unknown) => void, onEnded: (job: Evaluation) => void}} listeners */
  constructor(listeners) {
    this.#listeners = listeners;
    this.lostTouch = false;
    addEventListener("storage", ({ key }) => {
      if (key !== KEY) return;
      for (const [fingerprint, id] of storedRuns()) this.#ids.set(fingerprint, id);
      listeners.onChange();
    });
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
    const known = await this.#reread(plan);
    if (known?.owned && (isPending(known) || (known.status === "done" && !known.outdated))) {
      // A name that was given in the list of saved work stays.
      if (storedRuns().some(([, id, name]) => id === known.id && name === known.name)) await this.#name(known, plan);
      return known.id;
    }
    const superseded = this.jobOf(plan);
    const evaluation = await createEvaluation({ name: plan.name, ...requestOf(plan) });
    if (superseded?.owned) cancel(evaluationPath(superseded.id)).catch(() => {});
    this.#evaluations.set(evaluation.id, evaluation);
    this.#keep([[fingerprintOf(plan), evaluation.id, evaluation.name]]);
    this.#follow(evaluation.id, plan.id);
    this.#listeners.onChange();
    return evaluation.id;
  }

  /** Give a plan's evaluation the plan's new name. @param {Plan} plan */
  async rename(plan) {
    const evaluation = this.#evaluations.get(this.#ids.get(fingerprintOf(plan)) ?? "");
    if (evaluation?.owned) await this.#name(evaluation, plan);
  }

  /** Count a study or a comparison among the results of some plans. @param {Plan[]} plans @param {string} route @param {Job} work */
  remember(plans, route, { id, name }) {
    rememberResults([{ route, id, name, plans: plans.map((plan) => plan.id) }]);
  }

  /** What a project of these plans names. @param {Plan[]} plans @returns {NamedResult[]} */
  resultsOf(plans) {
    const evaluations = plans.flatMap((plan) => {
      const [id, state] = [this.#ids.get(fingerprintOf(plan)), fingerprintOf(plan).slice(plan.id.length)];
      return id ? { route: "evaluations", id, name: plan.name, plans: [plan.id], state } : [];
    });
    const others = storedResults().map(({ route, id, name, plans: ids }) => ({
      route,
      id,
      name,
      plans: ids.filter((one) => plans.some((plan) => plan.id === one)),
    }));
    return [...evaluations, ...others.filter((one) => one.route !== "evaluations" && one.plans.length > 0)];
  }

  /** Take up a project's results. @param {NamedResult[]} results @param {Map<string, string>} [newIds] of plans that had to change theirs */
  adopt(results, newIds = new Map()) {
    const own = results.map((one) => ({ ...one, plans: one.plans.map((id) => newIds.get(id) ?? id), opened: true }));
    rememberResults(own);
    this.#keep(own.flatMap(({ id, plans, state }) => (state ? [[`${plans[0]}${state}`, id]] : [])));
  }

  /** @param {string} id */
  forget(id) {
    writeStored(KEY, JSON.stringify(storedRuns().filter(([, known]) => known !== id)));
    this.#ids = new Map([...this.#ids].filter(([, known]) => known !== id));
  }

  /** @param {string[][]} runs */
  #keep(runs) {
    for (const [fingerprint, id] of runs) this.#ids.set(fingerprint, id);
    const others = storedRuns().filter(([fingerprint]) => !runs.some((run) => run[0] === fingerprint));
    writeStored(KEY, JSON.stringify([...others, ...runs].slice(-MOST_KEPT)));
  }

  /** @param {Evaluation} evaluation @param {Plan} plan */
  async #name({ id, name }, plan) {
    if (name === plan.name) return;
    const renamed = await request("PATCH", evaluationPath(id), { body: { name: plan.name } });
    this.#keep([[fingerprintOf(plan), id, renamed.name]]);
    const kept = this.#evaluations.get(id);
    if (kept) kept.name = renamed.name;
  }

  /** It may have been renamed or deleted in the list of saved work. @param {Plan} plan */
  async #reread(plan) {
    const id = this.#ids.get(fingerprintOf(plan));
    try {
      return id ? await getEvaluation(id) : null;
    } catch (error) {
      if (error instanceof ApiError && error.status === 404) return null;
      throw error;
    }
  }

  /** @param {string} id @param {string} planId */
  async #follow(id, planId) {
    const { onChange, onTrouble, onEnded } = this.#listeners;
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
      onEnded(ended);
    } catch (error) {
      this.forget(id);
      if (error instanceof ApiError && error.status === 404) updateResult(id, null);
      else onTrouble(error);
    }
    this.lostTouch = false;
    this.#followed.delete(id);
    onChange();
  }
}
