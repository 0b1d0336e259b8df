import { account } from "../account.js";
import { gettext, language } from "../i18n.js";

/** @typedef {Record<string, string | number | boolean | null | undefined>} Query */

/** A failed request, with messages fit to show. `status` is 0 where the server was not reached. */
export class ApiError extends Error {
  /** @param {number} status @param {FieldError[]} errors */
  constructor(status, errors) {
    super(errors.map((error) => error.message).join(" "));
    this.status = status;
    this.errors = errors;
  }

  /** Whether the same request may succeed a little later. */
  get passing() {
    return [0, 429, 502, 503, 504].includes(this.status);
  }

  /** Whether the fault was not the request's, so that it is worth offering to send it again. */
  get retriable() {
    return this.passing || this.status >= 500;
  }
}

/** The server refuses the page's work once that login has ended. @type {Record<string, string>} */
export const ACCOUNT_HEADER = account ? { "X-Account": account } : {};

/** @param {string} path under /api/v1/ @param {Query} [query] */
export function apiUrl(path, query = {}) {
  const parameters = new URLSearchParams();
  for (const [name, value] of Object.entries({ ...query, lang: language })) {
    if (value != null) parameters.set(name, String(value));
  }
  return `/api/v1/${path}?${parameters}`;
}

/** @param {number} status */
function failureWithoutBody(status) {
  let message = gettext("The server could not answer (error %(status)s). Try again in a moment.", { status });
  if ([0, 502, 504].includes(status)) {
    message = gettext("The server cannot be reached. Nothing is lost: check that it is running, then try again.");
  } else if (status === 413) {
    message = gettext("This is larger than the server accepts.");
  }
  return new ApiError(status, [{ field: null, code: "no_answer", message }]);
}

/** @param {ApiError} error */
function needsLogin(error) {
  return error.status === 401 || (error.status === 403 && error.errors[0].code === "not_authenticated");
}

/**
 * @param {string} method
 * @param {string} path under /api/v1/
 * @param {{query?: Query, body?: object, signal?: AbortSignal, editToken?: string}} [options]
 * @returns {Promise<Response>} a successful one; anything else is thrown as an ApiError
 */
export async function send(method, path, { query, body, signal, editToken } = {}) {
  const headers = { ...ACCOUNT_HEADER };
  if (editToken) headers["X-Edit-Token"] = editToken;
  if (body && !(body instanceof FormData)) headers["Content-Type"] = "application/json";
  const payload = body instanceof FormData ? body : JSON.stringify(body);
  // After Back, the browser would otherwise answer from its cache without asking.
  const response = await fetch(apiUrl(path, query), {
    method,
    headers,
    body: payload,
    signal,
    cache: "no-cache",
  }).catch(() => {
    throw failureWithoutBody(0);
  });
  return response.ok ? response : failure(response.status, await response.json().catch(() => null));
}

/** Throw the server's refusal, or go to the login. @param {number} status @param {any} reply @returns {Promise<never>} */
export function failure(status, reply) {
  const error = reply?.errors?.length ? new ApiError(status, reply.errors) : failureWithoutBody(status);
  if (!needsLogin(error)) throw error;
  location.assign(`/accounts/login/?next=${encodeURIComponent(location.pathname + location.search + location.hash)}`);
  // The page is leaving, so callers have nothing to handle.
  return new Promise(() => {});
}

/**
 * As `send`, giving the JSON of the reply, whose type follows from the route.
 * @template {string} Method
 * @template {string} Path
 * @param {Method} method
 * @param {Path} path
 * @param {Parameters<typeof send>[2]} [options]
 * @returns {Promise<Reply<`${Method} ${Path}`>>}
 */
export async function request(method, path, options) {
  const response = await send(method, path, options);
  return response.json().catch(() => {
    throw failureWithoutBody(0);
  });
}
