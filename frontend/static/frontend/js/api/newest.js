/**
 * Run one task at a time, and of those that arrive meanwhile only the newest. A drag then asks the server
 * for as many previews as it can answer, in order, and always for the last position.
 * @returns {(task: () => Promise<void>) => Promise<void>}
 */
export function newestOnly() {
  /** @type {(() => Promise<void>) | null} */
  let waiting = null;
  let busy = false;
  return async (task) => {
    waiting = task;
    if (busy) return;
    busy = true;
    try {
      while (waiting) {
        const next = waiting;
        waiting = null;
        await next();
      }
    } finally {
      busy = false;
    }
  };
}
