// The one table of the kinds of study. Each is a `StudyKind` of types/studies.d.ts.
import * as auditForm from "./audit/form.js";
import * as auditPage from "./audit/page.js";
import * as baseline from "./baseline.js";
import * as optimiseForm from "./optimise/form.js";
import * as optimisePage from "./optimise/page.js";
import * as outage from "./outage.js";

/** In the order in which the form offers them. @type {Record<string, StudyKind>} */
export const KINDS = {
  optimise: { ...optimiseForm, ...optimisePage },
  outage,
  baseline,
  audit: { ...auditForm, ...auditPage },
};

/** @param {{kind: string}} study */
export function kindOf({ kind }) {
  if (!Object.hasOwn(KINDS, kind)) throw new Error(`Unknown kind of study: ${kind}`);
  return KINDS[kind];
}
