// A project, in a file or on the server: the plans and their results, as JSON that needs nothing else from the browser that wrote it.

import { gettext } from "../i18n.js";
import { FORMAT, parseJson, readDraft } from "./draft.js";
import { readResults } from "./results.js";

const MOST_MEGABYTES = 200;

/** @param {Draft} draft @param {NamedResult[]} results */
export const contentsOf = ({ plans, activeId }, results) => ({
  toaweb: "project",
  format: FORMAT,
  plans,
  activeId,
  results,
});

/** @param {object} contents @param {string} name */
export const projectFile = (contents, name) =>
  new File([JSON.stringify(contents)], `${name}.toaweb.json`, { type: "application/json" });

/** Whether a file is meant as a project, sound or not. @param {File} file */
export async function isProject(file) {
  const start = await file.slice(0, 200).text();
  return file.name.endsWith(".toaweb.json") || /"toaweb"\s*:\s*"project"/.test(start);
}

/** @param {File} file @param {Settings} defaults @returns {Promise<ProjectContents | string>} or why it cannot be opened */
export async function readProject(file, defaults) {
  const { name } = file;
  if (file.size > MOST_MEGABYTES * 1e6)
    return gettext("%(name)s is over %(limit)s MB, too large for a project.", { name, limit: MOST_MEGABYTES });
  const stored = parseJson(await file.text());
  if (!(Number.isInteger(stored?.format) && "plans" in stored) && !(await isProject(file)))
    return gettext("%(name)s is not a toaweb project. For stations or a region, use “Import or paste”.", { name });
  return readContents(stored, name, defaults);
}

/** @param {any} stored @param {string} name @param {Settings} defaults @returns {ProjectContents | string} or why it cannot be opened */
export function readContents(stored, name, defaults) {
  if (stored?.format > FORMAT)
    return gettext("%(name)s was saved by a newer toaweb. Upgrade this one to open it.", { name });
  const draft = readDraft(stored, defaults);
  if (!draft) return gettext("%(name)s is damaged or cut short, and was not opened. Ask for the file again.", { name });
  return { ...draft, results: readResults(stored.results) };
}
