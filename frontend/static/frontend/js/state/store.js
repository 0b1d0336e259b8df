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

  /** @param {Draft} draft @param {string} [gesture] changes in a row with the same one are undone together */
  change(draft, gesture) {
    if (!gesture || gesture !== this.#gesture) this.#past = [...this.#past.slice(-UNDO_DEPTH), this.draft];
    this.#gesture = gesture;
    this.#future = [];
    this.#show(draft);
  }

  /** @param {(plan: Plan) => Plan} edit applied to the plan being edited @param {string} [gesture] */
  edit(edit, gesture) {
    const before = this.plan;
    this.change(
      { ...this.draft, plans: this.draft.plans.map((plan) => (plan === before ? edit(plan) : plan)) },
      gesture,
    );
  }

  endGesture() {
    this.#gesture = undefined;
  }

  /** Looking at another plan is not a step to undo. @param {string} activeId */
  activate(activeId) {
    this.endGesture();
    this.#show({ ...this.draft, activeId });
  }

  /** Take up what another tab saved. Undoing past it would wipe that tab's work. @param {Draft} draft */
  adopt(draft) {
    [this.#past, this.#future] = [[], []];
    const stillThere = draft.plans.some(({ id }) => id === this.draft.activeId);
    this.#show(stillThere ? { ...draft, activeId: this.draft.activeId } : draft);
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
