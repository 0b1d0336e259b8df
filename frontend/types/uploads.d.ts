// Stored terrains and catalogues, as the REST API gives them.

interface Upload extends Job {
  filename: string;
  stored_bytes: number;
  bounds: Omit<Grid, "step_deg">;
  count?: number;
  step_arcsec?: number;
}
