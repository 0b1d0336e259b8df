// What the pages keep for themselves.

/** A row of the station table. A value that did not parse stays as typed, so that it can be fixed. */
interface DraftStation {
  id: string;
  name: string;
  enabled: boolean;
  lat: number | string;
  lon: number | string;
  [column: string]: number | string | boolean | null;
}

interface Plan {
  id: string;
  name: string;
  stations: DraftStation[];
  settings: Settings;
  study: StudyForm;
  /** Whether its grid was set by hand, and so stays when the stations or the region change. */
  ownGrid: boolean;
  /** The name of the region, where it is a known place. */
  place: string;
  /** What an import has left to ask. `network` is the likeliest starting point, or "" once answered. */
  questions: { network: string; region: boolean };
  /** Whether the user has said which kind of network it is. */
  kindChosen: boolean;
}

interface Draft {
  plans: Plan[];
  activeId: string;
  project?: ProjectLink | null;
}

/** The project on the server that a draft is saved to, as it was when last read or saved. */
interface ProjectLink {
  id: string;
  name: string;
  revision: number;
  editToken?: string;
  /** Of each plan, by its id. */
  digests: Record<string, string>;
  resultIds: string[];
}

/** Saved work that was made from some plans. An evaluation's `state` is its plan's fingerprint, less the id. */
interface NamedResult {
  route: string;
  id: string;
  name: string;
  plans: string[];
  state?: string;
  /** It came with a project, and so may be somebody else's. */
  opened?: boolean;
}

/** What a project file holds. */
interface ProjectContents extends Draft {
  results: NamedResult[];
}

/** An error tied to where the page shows it: a station's cell, a setting, or neither. */
interface PlacedError {
  stationId: string | null;
  field: string;
  message: string;
}

/** Set by Django's JavaScriptCatalog. */
declare const django: {
  gettext(text: string): string;
  ngettext(singular: string, plural: string, count: number): string;
};

/** A request's fields less name and stations. In a draft, a number may still be the text that was typed. */
interface Settings extends Pick<Schemas["Settings"], "grid" | "region" | "districts" | "thresholds_km"> {
  // biome-ignore lint/suspicious/noExplicitAny: the form reads and writes the settings by the names in presets/
  [name: string]: any;
}

type Workspace = import("../static/frontend/js/workspace/workspace.js").Workspace;
