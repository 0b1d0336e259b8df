import { rebased } from "./merging.js";

const UNDO_DEPTH = 200;

/** The draft and its history. */
export class Store {
  /** @type {Draft[]} */
  #past = [];
  /** @type {Draft[]} */
  #future = [];
  /** @type {string | undefined} */
  #gesture;
  /** @type {(() => void)[]} */
  #listeners = [];

  /** @param {Draft} draft */
  constructor(draft) {
    this.draft = draft;
  }

  /** The plan being edited. */
  get plan() {
    return this.draft.plans.find(({ id }) => id === this.draft.activeId) ?? this.draft.plans[0];
  }

  get canUndo() {
    return this.#past.length > 0;
  }

  get canRedo() {
    return this.#future.length > 0;
  }

  /** @param {() => void} listener called now, and after every change */
  watch(listener) {
    this.#listeners.push(listener);
    listener();
  }

  /** @param {Partial<Draft>} changes @param {string} [gesture] those in a row with the same one are undone together */
  change(changes, gesture) {
    if (!gesture || gesture !== this.#gesture) this.#past = [...this.#past.slice(-UNDO_DEPTH), this.draft];
    this.#gesture = gesture;
    this.#future = [];
    this.#show({ ...this.draft, ...changes });
  }

  /** @param {(plan: Plan) => Plan} edit applied to the plan being edited @param {string} [gesture] */
  edit(edit, gesture) {
    this.editPlan(this.plan.id, edit, gesture);
  }

  /** @param {string} id @param {(plan: Plan) => Plan} edit @param {string} [gesture] */
  editPlan(id, edit, gesture) {
    this.change({ plans: this.draft.plans.map((plan) => (plan.id === id ? edit(plan) : plan)) }, gesture);
  }

  endGesture() {
    this.#gesture = undefined;
  }

  /** Looking at another plan is not a step to undo. @param {string} activeId */
  activate(activeId) {
    this.endGesture();
    this.#show({ ...this.draft, activeId });
  }

  /** A change that is no step to undo, and so is made to every step. @param {(draft: Draft) => Draft} edit */
  amend(edit) {
    [this.#past, this.#future] = [this.#past.map(edit), this.#future.map(edit)];
    this.#show(edit(this.draft));
  }

  /** Take up what another tab saved. Undo then takes back this tab's edits, and leaves that one's. @param {Draft} theirs */
  adopt(theirs) {
    const base = this.draft;
    this.amend((mine) => {
      const plans = rebased(base.plans, mine.plans, theirs.plans);
      const project = rebased(base.project, mine.project, theirs.project);
      return { plans: plans.length > 0 ? plans : theirs.plans, activeId: mine.activeId, project };
    });
  }

  undo() {
    this.#step(this.#past, this.#future);
  }

  redo() {
    this.#step(this.#future, this.#past);
  }

  /** @param {Draft[]} from @param {Draft[]} to */
  #step(from, to) {
    const draft = from.pop();
    if (!draft) return;
    to.push(this.draft);
    this.endGesture();
    this.#show(draft);
  }

  /** @param {Draft} draft */
  #show(draft) {
    this.draft = draft;
    for (const listener of this.#listeners) listener();
  }
}
