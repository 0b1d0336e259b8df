// Catalogues of strokes, as the REST API gives them.

interface Catalogue extends Upload {
  count: number;
  period: string[] | null;
  reading: { bad_rows: number; summary: string[] };
  problems: Imported["problems"];
}

interface Density {
  name: string;
  period: string[] | null;
  grid: Grid;
  columns: number;
  cells: number[];
  strokes_per_km2: number[];
  levels: number[];
}
