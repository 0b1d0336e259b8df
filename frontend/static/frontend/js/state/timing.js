/**
 * Run a task once calls have stopped for a while. A task that awaits can ask whether a later call has come since.
 * @param {number} ms
 * @param {(isLatest: () => boolean) => unknown} task
 */
export function debounced(ms, task) {
  let latest = 0;
  return () => {
    clearTimeout(latest);
    const timer = setTimeout(() => task(() => timer === latest), ms);
    latest = timer;
  };
}
