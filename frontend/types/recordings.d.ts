// The JSON of locate/, as far as the recordings page reads it.

interface PulseTable {
  pulses: { station: string; time: string }[];
  rows: number[];
  problems: Imported["problems"];
  summary: string[];
}

interface StrokePlace extends Position {
  time: string;
  altitude_km: number | null;
  vertical_error_km: number | null;
  ellipse: { semi_major_km: number; semi_minor_km: number; azimuth_deg: number };
}

interface Stroke extends StrokePlace {
  degrees_of_freedom: number;
  rms_residual_us: number;
  poor_fit: boolean;
  residuals: { station: string; time_us: number }[];
  candidates: StrokePlace[];
}

interface Clock {
  name: string;
  time_offset_us: number;
  offset_error_us: number | null;
  timing_error_us: number;
  pulses: number;
  suspect: boolean;
}

interface Calibration {
  timing_error_us: number;
  stations: Clock[];
  strokes: number;
  note: string;
  plan: Settings & { stations: Station[] };
}

interface Located {
  events: Stroke[];
  unmatched: { index: number; station: string; time: string; reason: string }[];
  reasons: Record<string, string>;
  warnings: ResultWarning[];
  calibration: Calibration | null;
}

/** What was sent to locate/, with the file's name and each pulse's row in it. */
interface Recording {
  name: string;
  rows: number[];
  body: Settings & { stations: Station[]; pulses: PulseTable["pulses"] };
}
