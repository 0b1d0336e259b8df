// Short names, for JSDoc comments, of the types that `make types` generates. Any other is `Schemas["Name"]`.

type Schemas = import("./schema.js").components["schemas"];

/** Whether a path, which may hold `${string}`, is one of a route such as `evaluations/{id}/`. */
type IsOn<Path, Route> = [Path, Route] extends [`${infer Step}/${infer Rest}`, `${infer Wanted}/${infer RouteRest}`]
  ? Step extends (Wanted extends `{${string}}` ? string : Wanted)
    ? IsOn<Rest, RouteRest>
    : false
  : Path extends Route
    ? true
    : false;

type RouteOf<Call> = keyof {
  [Route in keyof Schemas["Replies"] as IsOn<Call, Route> extends true ? Route : never]: Route;
};

/** The JSON that answers a call such as `GET evaluations/${string}/`; unknown where no route has one. */
type Reply<Call> = Call extends string
  ? [RouteOf<Call>] extends [never]
    ? unknown
    : Schemas["Replies"][RouteOf<Call> & keyof Schemas["Replies"]]
  : never;

type Area = GeoJSON.Polygon | GeoJSON.MultiPolygon;
type Band = Schemas["Band"];
type Calibration = Schemas["Calibration"];
type Catalogue = Schemas["Catalogue"];
type Clock = Schemas["Clock"];
type Comparison = Schemas["Comparison"];
type ComparisonRow = Schemas["ComparisonRow"];
type Contours = Schemas["Contours"] & Partial<Pick<Schemas["DifferenceMap"], "gained" | "lost">>;
type Coverage = Schemas["Coverage"];
type Density = Schemas["Density"];
type District = Schemas["District"];
type DistrictFigures = Schemas["DistrictResult"];
type Evaluation = Schemas["Evaluation"];
type FieldError = Schemas["Error"];
type Figures = Schemas["Result"];
type FirstRow = Schemas["ImportRow"];
type Grid = Schemas["Grid"];
type Imported = Schemas["Import"];
type KeyPlace = { name: string; geometry: Exclude<GeoJSON.Geometry, GeoJSON.GeometryCollection> };
type Layout = Schemas["Layout"];
type Located = Schemas["Located"];
type Parameter = Schemas["Parameter"];
type PointValues = Schemas["Point"];
type Position = Pick<Station, "lat" | "lon">;
type Presets = Schemas["Presets"];
type Preview = Schemas["Preview"];
type PulseTable = Schemas["PulseTable"];
type ResultWarning = Schemas["Warning"];
type Section = Schemas["Section"];
type Station = Schemas["Station"];
type StationPath = Schemas["Path"];
type Stroke = Schemas["Event"];
type Recording = Schemas["Recording"];
type StrokePlace = Schemas["StrokePlace"];
type Terrain = Schemas["Terrain"];

/** Any saved work. A comparison or an upload has no progress of its own. */
type Job = Schemas["Saved"] & Partial<Pick<Evaluation, "progress" | "seconds_left" | "waiting_for" | "error">>;
type Part = Schemas["Part"];
type Sentence = Schemas["Sentence"];
type Headline = Schemas["Headline"];
type FigureTable = Schemas["FigureTable"];
type Cell = Schemas["Cell"];
