// Studies, as the REST API gives them and as the workspace's form keeps them.

type StudyKind = "optimise" | "outage" | "baseline";

interface Covering {
  served_km2: number;
  coverage: Coverage[];
}

interface MappedResult extends Covering {
  threshold_km: number;
  grid: Grid;
  evaluation: string;
  warnings: ResultWarning[];
}

interface Step extends Covering {
  added: number;
  mean_error_km: number | null;
  worst_case: (Covering & { station: Station | null }) | null;
}

interface OptimiseResult extends MappedResult {
  before_evaluation: string | null;
  comparison: string | null;
  sites: (Station & { gain_km2: number; worst_case_gain_km2: number | null })[];
  steps: Step[];
  critical?: { before: OutageRow[]; after: OutageRow[] } | null;
}

interface OutageRow extends Covering {
  index: number;
  station: Station;
  can_locate: boolean;
  lost_km2: number;
  lost_fraction: number | null;
}

interface OutageResult extends MappedResult {
  rows: OutageRow[];
  worst_case: { coverage: Coverage[] };
}

interface BaselineResult {
  rows: { baseline_km: number; coverage: Coverage[] }[];
  warnings: ResultWarning[];
}

interface StudyOf<Kind, Request, Result> extends Job {
  kind: Kind;
  request: Request & { settings: Settings & { thresholds_km: number[] } };
  result: Result | null;
}

interface OptimiseRequest {
  stations: Station[];
  add: number;
  threshold_km: number | null;
  objective?: string;
  candidates: Station[] | null;
  allowed: Area | null;
  excluded: Area | null;
  min_spacing_km: number;
  survive_outage: boolean;
}

interface BaselineRequest {
  shape: string;
  centre: Position;
  rotation_deg: number;
  sides: number | null;
}

type OptimiseStudy = StudyOf<"optimise", OptimiseRequest, OptimiseResult>;
type OutageStudy = StudyOf<"outage", { stations: Station[] }, OutageResult>;
type BaselineStudy = StudyOf<"baseline", BaselineRequest, BaselineResult>;
type Study = OptimiseStudy | OutageStudy | BaselineStudy;

/** Numbers stay as they were typed until the study is sent. */
interface StudyForm {
  kind: StudyKind;
  add: string;
  threshold_km: string;
  min_spacing_km: string;
  keep_stations: boolean;
  survive_outage: boolean;
  count_strokes: boolean;
  use_grid: boolean;
  /** null until the user has said. */
  use_switched_off: boolean | null;
  candidates: Station[] | null;
  allowed: Area | null;
  excluded: Area | null;
  shape: string;
  baselines_km: string;
  rotation_deg: string;
  sides: string;
}
