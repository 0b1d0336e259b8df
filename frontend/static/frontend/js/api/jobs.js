import { ApiError, request } from "./http.js";

const WAIT_SECONDS = 1;
const LEAST_INTERVAL_MS = 300;
const RETRY_MS = 2000;

/** @param {number} ms */
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** @param {Job} job */
export const isPending = (job) => job.status === "queued" || job.status === "running";

/**
 * Watch a job until it ends. Jobs outlive a restart of the server, so losing touch only delays the watch.
 * @template {Job} T
 * @param {string} path such as `evaluations/ID/`
 * @param {(job: T) => void} onProgress called while the job is pending
 * @param {(error: ApiError) => void} [onLostTouch]
 * @returns {Promise<T>}
 */
export async function follow(path, onProgress, onLostTouch) {
  for (;;) {
    const interval = pause(LEAST_INTERVAL_MS);
    try {
      const job = /** @type {T} */ (await request("GET", path, { query: { wait: WAIT_SECONDS } }));
      if (!isPending(job)) return job;
      onProgress(job);
      await interval;
    } catch (error) {
      if (!(error instanceof ApiError && error.passing)) throw error;
      onLostTouch?.(error);
      await pause(RETRY_MS);
    }
  }
}

/** @param {string} path such as `evaluations/ID/` */
export const cancel = (path) => request("POST", `${path}cancel/`);
