/** A vertical section, as the REST API gives it. Its tables have a row for each altitude, rising. */
interface Section {
  layer: string;
  unit: string;
  label: string;
  length_km: number;
  distances_km: number[];
  lats: number[];
  lons: number[];
  altitudes_km: number[];
  values: (number | null)[][];
  covered: boolean[][];
  ground_km: number[] | null;
  lowest_altitude_km: (number | null)[] | null;
  bands: Band[];
}
