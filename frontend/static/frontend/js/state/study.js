// The form of the Studies tab. Each plan has its own, so candidates travel with it.

/** @type {StudyForm} */
export const EMPTY_STUDY = {
  kind: "optimise",
  add: "3",
  threshold_km: "",
  min_spacing_km: "",
  keep_stations: true,
  survive_outage: false,
  count_strokes: false,
  use_grid: false,
  use_switched_off: null,
  candidates: null,
  allowed: null,
  excluded: null,
  shape: "square_centre",
  baselines_km: "20, 50, 100, 150, 200, 250, 300",
  rotation_deg: "",
  sides: "",
};
