// Reads the OpenAPI schema as JSON from standard input, and prints frontend/types/schema.d.ts.
import { json } from "node:stream/consumers";
import openapiTS, { astToString, stringToAST } from "openapi-typescript";

const { openapi, info, paths, components } = await json(process.stdin);
const { schemas } = components;
const objectOf = (properties) => ({ type: "object", properties, required: Object.keys(properties) });

// One line a route, such as "GET evaluations/{id}/", says as much as the pages need of the operations.
const replies = Object.entries(paths).flatMap(([path, operations]) =>
  Object.entries(operations).flatMap(([method, { responses }]) => {
    const { content = {} } = responses[200] ?? responses[201] ?? {};
    const reply = content["application/json"] ?? content["application/geo+json"];
    return reply ? [[`${method.toUpperCase()} ${path.replace("/api/v1/", "")}`, reply.schema]] : [];
  }),
);
schemas.Replies = objectOf(Object.fromEntries(replies));

// The released schema allows more than replies ever hold: they name every station and resolve the settings.
const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
const resolved = { grid: ref("Grid"), thresholds_km: schemas.Settings.properties.thresholds_km };
schemas.Station.required.push("name");
schemas.Site.required.push("name");
schemas.Candidate.required.push("name");
schemas.ResolvedSettings = { allOf: [ref("Settings"), objectOf(resolved)] };
for (const name of ["Evaluation", "NewEvaluation", "ComparedEvaluation"])
  schemas[name].properties.settings = ref("ResolvedSettings");
for (const axis of ["distances_km", "lats", "lons", "altitudes_km"])
  schemas.Section.properties[axis].items.type = "number";
schemas.Warning.properties.details.properties = { grid: { oneOf: [ref("Grid"), { type: "null" }] } };

/** A GeoJSON geometry takes the type that Leaflet expects. The server checks an area itself, so it is a bare object. */
function transform({ type, properties }, { path }) {
  const types = [type].flat();
  const isArea = types.includes("object") && !properties && /(region|allowed|excluded|District\/geometry)$/.test(path);
  const kinds = isArea ? ["Polygon", "MultiPolygon"] : properties?.coordinates && properties.type.enum;
  if (!kinds) return;
  const union = [...kinds.map((kind) => `GeoJSON.${kind}`), ...types.filter((name) => name === "null")];
  return stringToAST(`type Geometry = ${union.join(" | ")}`)[0].type;
}

const options = { transform, defaultNonNullable: false, emptyObjectsUnknown: true };
const ast = await openapiTS({ openapi, info, components: { schemas } }, options);
console.log("// Generated from the OpenAPI schema by `make types`. Do not edit.\n");
process.stdout.write(astToString(ast, { formatOptions: { removeComments: true } }));
