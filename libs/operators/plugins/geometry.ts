import { plainJson } from '../operands';
import type { ColumnType, OperandContext, OperandReader } from '../plugin';

type Refuse = OperandContext['refuse'];

const WGS84 = 4326;
const MAX_COLLECTION_DEPTH = 8;
const WKT = /^(SRID=\d{1,6};)?\s*[a-z][a-z ]*(?:\(.*\)|\sEMPTY)$/is;
const CRS_NAME = /EPSG::?(\d{1,6})$|CRS84$/;

/** How many arrays lie around a position in the coordinates of each type. */
const DEPTHS = new Map<unknown, number>([
  ['Point', 0],
  ['MultiPoint', 1],
  ['LineString', 1],
  ['MultiLineString', 2],
  ['Polygon', 2],
  ['MultiPolygon', 3],
]);

interface GeoJson {
  readonly type?: unknown;
  readonly coordinates?: unknown;
  readonly geometries?: unknown;
  readonly crs?: { readonly properties?: { readonly name?: unknown } };
}

/** The SRID that a column declares, or 0. PostGIS keeps it in bits 8 to 27 of the modifier. */
export function sridOf({ name, modifier }: ColumnType): number {
  const declared = modifier < 0 ? 0 : (modifier >> 8) & 0xfffff;
  return declared === 0 && name === 'geography' ? WGS84 : declared;
}

function coordinatesText(coordinates: unknown, depth: number, refuse: Refuse): string {
  if (!Array.isArray(coordinates) || coordinates.length === 0)
    return refuse('has coordinates that do not fit its type');
  if (depth > 0) return `(${coordinates.map((inner) => coordinatesText(inner, depth - 1, refuse)).join(',')})`;
  const isPosition = (coordinates.length === 2 || coordinates.length === 3) && coordinates.every(Number.isFinite);
  return isPosition ? coordinates.join(' ') : refuse('has a position that is not two or three numbers');
}

function toWkt(shape: GeoJson | null, refuse: Refuse, level = 0): string {
  const { type, coordinates, geometries } = shape ?? {};
  if (type === 'GeometryCollection' && Array.isArray(geometries) && geometries.length > 0) {
    if (level === MAX_COLLECTION_DEPTH) return refuse('has collections that are nested too deeply');
    return `${type}(${geometries.map((member: GeoJson | null) => toWkt(member, refuse, level + 1)).join(',')})`;
  }
  const depth = DEPTHS.get(type) ?? refuse('must be a GeoJSON geometry with a type such as Point or Polygon');
  const text = coordinatesText(coordinates, depth, refuse);
  return `${String(type)}${depth === 0 ? `(${text})` : text}`;
}

/** GeoJSON is in longitude and latitude, unless it has the `crs` that PostGIS writes for other systems. */
function sridOfGeoJson({ crs }: GeoJson, refuse: Refuse): string | number {
  if (!crs) return WGS84;
  const name = crs.properties?.name;
  const match = typeof name === 'string' ? CRS_NAME.exec(name) : null;
  return match ? (match[1] ?? WGS84) : refuse('has a crs that is not named like EPSG:3857');
}

/** Turns GeoJSON or WKT into WKT with an SRID. Plain WKT is in the column's own system. */
export const readGeometry: OperandReader = (value, { type, refuse }) => {
  if (typeof value === 'string' && !value.trimStart().startsWith('{')) {
    const [text, srid] = WKT.exec(value.trim()) ?? refuse('must be GeoJSON, or WKT such as POINT(13.4 52.5)');
    return srid === undefined ? `SRID=${sridOf(type)};${text}` : text;
  }
  const shape = (plainJson(value) ?? refuse('is not valid JSON')) as GeoJson;
  return `SRID=${sridOfGeoJson(shape, refuse)};${toWkt(shape, refuse)}`;
};
