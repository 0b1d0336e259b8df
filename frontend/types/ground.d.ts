// Terrains, and what the ground adds to a point, as the REST API gives them.

interface Terrain extends Upload {
  step_arcsec: number;
  lowest_m: number;
  highest_m: number;
  reading: { summary: string[] };
  problems: { code: string; message: string }[];
}

interface StationPath {
  name: string;
  distance_km: number;
  terrain_delay_us: number;
  ground_delay_us: number;
  time_offset_us: number;
  delay_us: number;
  bearing_offset_deg: number;
  lowest_altitude_km: number | null;
  profile: { ground_m: (number | null)[]; signal_m: (number | null)[] } | null;
}

interface PointValues {
  bias_km: number | null;
  shift?: { east_km: number; north_km: number } | null;
  paths?: StationPath[];
}
