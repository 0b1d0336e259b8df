// The REST API's JSON, as far as the pages read it. JSDoc comments use these names.

interface Position {
  lat: number;
  lon: number;
}

interface Station extends Position {
  name: string;
  timing_error_us?: number | null;
  bearing_error_deg?: number | null;
  range_km?: number | null;
  threshold_ka?: number | null;
}

interface Grid {
  south: number;
  north: number;
  west: number;
  east: number;
  step_deg: number;
}

type Area = GeoJSON.Polygon | GeoJSON.MultiPolygon;

interface District {
  name: string;
  geometry: Area;
}

/** A request's fields less name and stations. In a draft, a number may still be the text that was typed. */
interface Settings {
  method?: string;
  grid?: Grid | null;
  region?: Area | null;
  districts?: District[] | null;
  thresholds_km?: number[];
  // biome-ignore lint/suspicious/noExplicitAny: the numeric settings are named by the server, in presets/
  [name: string]: any;
}

interface FieldError {
  field: string | null;
  code: string;
  message: string;
  choices?: { value: string; label: string }[];
  first_rows?: FirstRow[];
}

interface FirstRow {
  row: number;
  cells: string[];
}

interface Coverage {
  threshold_km: number;
  area_km2: number;
  equivalent_radius_km: number;
  clipped: boolean;
  region_fraction: number | null;
  stroke_fraction?: number | null;
}

interface ResultWarning {
  code: string;
  message: string;
  details?: { grid?: Grid | null };
}

interface DistrictFigures {
  name: string;
  area_km2: number;
  error_km: Record<string, number | null>;
  coverage: Pick<Coverage, "threshold_km" | "region_fraction" | "stroke_fraction">[];
}

interface Figures {
  districts?: DistrictFigures[] | null;
  coverage: Coverage[];
  error_km: Record<string, number | null>;
  region: { area_km2: number; located_fraction: number; error_km: Record<string, number | null> } | null;
  warnings: ResultWarning[];
}

interface Job {
  id: string;
  name: string;
  status: "queued" | "running" | "done" | "failed" | "cancelled";
  progress?: number;
  seconds_left?: number | null;
  waiting_for?: string | null;
  error?: string | null;
  created: string;
  owned: boolean;
  share_url: string;
}

interface InBrief {
  station_count: number;
  method: string;
  coverage: Coverage[] | null;
}

interface Evaluation extends Job {
  stations: Station[];
  settings: Settings & { grid: Grid; thresholds_km: number[] };
  result: Figures | null;
  deleted?: boolean;
}

interface Band {
  lower: number | null;
  upper: number | null;
  fill: string;
}

interface Contours {
  features: GeoJSON.Feature<Area, Band>[];
  layer: string;
  label: string;
  unit: string;
  legend: Band[];
  threshold_lines?: { value: number; geometry: GeoJSON.MultiLineString }[];
  cannot_locate?: Area | null;
  gained?: Area | null;
  lost?: Area | null;
  settings: Settings;
  grid: Grid;
}

interface Preview extends Figures {
  contours: Contours;
}

interface PointValues extends Position {
  mean_error_km: number | null;
  rms_error_km: number | null;
  located_fraction: number | null;
  detection_efficiency: number | null;
  stations_in_range: number | null;
  vertical_error_km: number | null;
  lowest_altitude_km: number | null;
  ellipse: { semi_major_km: number; semi_minor_km: number; azimuth_deg: number } | null;
  scatter?: { fixes: { east_km: number; north_km: number }[]; median_km: number; p95_km: number } | null;
}

interface ComparisonRow extends Omit<Coverage, "threshold_km"> {
  difference: { area_km2: number; equivalent_radius_km: number; region_fraction: number | null } | null;
}

interface Comparison extends Job {
  evaluations: Evaluation[];
  table: { threshold_km: number; rows: ComparisonRow[] }[];
  mismatches: { field: string; message: string }[];
  common_settings: Settings | null;
  common_settings_from: number;
}

interface Layout {
  id: string;
  name: string;
  source: string;
  shape_inferred: boolean;
  stations: Station[];
  settings: Settings;
  published: { threshold_km: number; equivalent_radius_km: number }[];
}

interface Parameter {
  unit: string;
  default: number | null;
  minimum: number;
  maximum: number;
  integer: boolean;
  label: string;
  help: string;
  blank: string;
  group: string;
  methods: string[] | null;
  shared: boolean;
  own: boolean;
}

interface Presets {
  layouts: Layout[];
  shapes: { id: string; name: string; stations: number }[];
  figures: { id: string; name: string; layouts: string[] }[];
  starting_points: { id: string; name: string; settings: Settings }[];
  parameters: Record<string, Parameter>;
  layers: Record<string, { kind: string; unit: string; label: string; menu_label: string; needs: string }>;
  limits: Record<string, number>;
}

interface Imported {
  stations: Station[];
  inactive: number[];
  region: Area | null;
  districts: { name: string; geometry: Area }[] | null;
  problems: { row: number | null; severity: "error" | "warning"; code: string; message: string }[];
  reading: {
    format: string;
    mapping_array: boolean;
    separator: string | null;
    first_rows: FirstRow[];
    marked: string | null;
    summary: string[];
    sheet?: string | null;
    sheets?: string[];
    groups?: { column: string; values: { value: string; count: number }[] }[];
  };
}
