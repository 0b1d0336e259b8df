// Studies: what a kind provides, and the workspace's form.

type Study = Schemas["Study"];

/** A reply's request has every default filled in. */
type Resolved<Request> = {
  [Field in keyof Request]-?: Field extends "settings"
    ? Settings
    : Field extends "stations"
      ? Station[]
      : Field extends "allowed" | "excluded"
        ? Area | null
        : Exclude<Request[Field], undefined>;
};

type Asked<Kind extends Study["kind"]> = Omit<Study, "request" | "result"> & {
  request: Resolved<Schemas[`${Capitalize<Kind>}Request`]>;
  result: Schemas[`${Capitalize<Kind>}Result`] | null;
};

type Finished<Kind extends Study["kind"]> = Omit<Asked<Kind>, "result" | "shown"> & {
  result: Schemas[`${Capitalize<Kind>}Result`];
  shown: NonNullable<Study["shown"]>;
};

interface StudyControl {
  element: HTMLElement;
  show(error: string): void;
  /** Whether the plan has a use for it. */
  when?(): unknown;
  /** Puts what it holds on the workspace's map, or takes it off. */
  draw?(inView: boolean): void;
}

type StudyFields = import("../static/frontend/js/studies/fields.js").Fields;
type StudyStage = import("../static/frontend/js/studies/stage.js").Stage;

/** A module's exports. Each `study` is an `Asked` of its kind, and in `views` and `downloads` a `Finished`. */
interface StudyKind {
  label: string;
  question: string;
  basis(plan: Plan): string;
  /** Whether it can start before the kind of network is chosen. */
  ignoresSensors?(plan: Plan): boolean;
  /** Whether a slip in the plan's stations stops it. */
  usesStations(form: StudyForm): boolean;
  /** By the field of the request whose errors each shows. */
  controls(fields: StudyFields): Record<string, StudyControl>;
  request(fields: StudyFields, planned: { stations: Station[]; settings: Settings }): object;
  /** Shows what was asked, while the answer is on its way. */
  stage(study: unknown): StudyStage | null;
  views(study: unknown, stage: StudyStage | null): Promise<import("../static/frontend/js/ui/dom.js").Child[]>;
  downloads?(study: unknown): import("../static/frontend/js/results/downloads.js").Download[];
  /** What "Copy to my workspace" gives. */
  layout?(study: unknown): { name: string; stations: Station[]; settings: Settings; study?: Partial<StudyForm> };
}

/** Numbers stay as they were typed until the study is sent. */
interface StudyForm {
  kind: string;
  goal: string;
  add: string;
  /** An amount for each year. */
  budget: string[];
  region_percent: string;
  district_percent: string;
  models: Record<string, string>[];
  currency: string;
  /** The unit that an imported list gave for its sites' costs. */
  site_currency: string;
  site_cost: string;
  move_cost: string;
  site_margin_km: string;
  /** A site, or without a position a station to leave as it is. */
  refused: ({ name: string } & Partial<Position>)[];
  /** The sites of the study that the plan was copied from. */
  proposed: StudyForm["refused"];
  bureau: string;
  threshold_km: string;
  min_spacing_km: string;
  keep_stations: boolean;
  survive_outage: boolean;
  count_strokes: boolean;
  use_grid: boolean;
  /** null until the user has said. */
  use_switched_off: boolean | null;
  candidates: Schemas["Candidate"][] | null;
  allowed: Area | null;
  excluded: Area | null;
  shape: string;
  baselines_km: string;
  rotation_deg: string;
  sides: string;
}
