import { request } from "./http.js";

/** @param {string} id @returns {`projects/${string}/`} */
const projectPath = (id) => `projects/${encodeURIComponent(id)}/`;

/** @param {string} name @param {object} contents */
export const createProject = (name, contents) => request("POST", "projects/", { body: { name, contents } });

/** @param {{id: string, editToken?: string}} project */
export const getProject = ({ id, editToken }) => request("GET", projectPath(id), { editToken });

/** @param {ProjectLink} project @param {object} contents */
export const reviseProject = ({ id, revision, editToken }, contents) =>
  request("PATCH", projectPath(id), { body: { contents, revision }, editToken });

/** @param {{id: string, editToken?: string}} project */
export const renewEditToken = ({ id, editToken }) => request("POST", `${projectPath(id)}edit-token/`, { editToken });
