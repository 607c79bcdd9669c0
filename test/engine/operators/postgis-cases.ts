import { type Case, type Client, containing, ids, refused } from '../../features/rest/modes';
import { expectIndex, query } from './helpers';

/** Berlin, Potsdam (27 km away) and Paris. */
export const PLACES_SQL = `
  create table places (
    id int primary key, spot geometry(point, 4326), globe geography(point), flat geometry(point, 3857), area geometry
  );
  insert into places
    select id, p, p::geography, st_transform(p, 3857), st_setsrid(st_expand(p, 0.1), 0)
    from (values (1, 13.4, 52.5), (2, 13.06, 52.39), (3, 2.35, 48.86)) v (id, x, y), st_point(x, y, 4326) p;
  create table grid (spot geometry(point, 4326), globe geography(point));
  insert into grid select p, p::geography from generate_series(0, 2499) n, st_point(n % 50, n / 50, 4326) p;
  create index grid_spot on grid using gist (spot);
  create index grid_globe on grid using gist (globe);
  analyze grid;`;

const BOX = 'POLYGON((13 52,14 52,14 53,13 53,13 52))';
const BERLIN = { type: 'Point', coordinates: [13.4, 52.5] };
const json = JSON.stringify;
const places = (filter: string, expected: unknown): Case => [`/places?${filter}&order=id`, expected];
const malformed = (text: string) => refused(400, 'RG824', { message: containing(text) });
const around = {
  type: 'Polygon',
  coordinates: [
    [
      [2, 48],
      [3, 48],
      [3, 49],
      [2, 49],
      [2, 48],
    ],
  ],
};

export const PLACES_CASES: Case[] = [
  places(`spot=st_within.${BOX}`, ids(1, 2)),
  places(`globe=not.st_within.${BOX}`, ids(3)),
  places('area=st_contains.POINT(13.41 52.51)', ids(1)),
  places(`flat=st_intersects.${json(around)}`, ids(3)),
  places(`flat=st_intersects.SRID=4326;${BOX}`, ids(1, 2)),
  places(`spot=st_intersects.${json({ type: 'GeometryCollection', geometries: [BERLIN, around] })}`, ids(1, 3)),
  places('spot=bbox.LINESTRING(13 53,14 52)', ids(1, 2)),
  places('globe=st_dwithin(20000).POINT(13.4 52.5)', ids(1)),
  places(`globe=st_dwithin.${json({ geometry: BERLIN, distance: 30000 })}`, ids(1, 2)),
  places('spot=st_dwithin(0.5).POINT(13.4 52.5)', ids(1, 2)),
  places(`or=(spot.st_within.${json(around)},globe.st_dwithin(5).POINT(13.4 52.5))`, ids(1, 3)),
  ['/places?order=globe.st_distance(POINT(2 48))', ids(3, 2, 1)],
  ['/places?id=eq.2&select=m:globe.st_distance(POINT(13.4 52.5))', [{ m: expect.closeTo(26_000, -3) }]],
  query({ from: 'places', where: { globe: { $st_d_within: { from: BERLIN, distance: 10 } } } }, ids(1)),
  query({ from: 'places', order: [{ column: 'flat', distance: { $st_distance: BERLIN } }] }, ids(1, 2, 3)),
  places('spot=st_dwithin.POINT(1 2)', refused(400, 'RG823', { hint: containing('st_dwithin(distance).geometry') })),
  places('spot=st_dwithin(-1).POINT(1 2)', malformed('negative')),
  places('spot=st_dwithin(far).POINT(1 2)', malformed('number')),
  places('spot=bbox.berlin', malformed('WKT')),
  places('spot=bbox.{"type":', malformed('JSON')),
  places('spot=bbox.{"type":"Point","coordinates":[1]}', malformed('position')),
  places('spot=bbox.{"type":"Circle"}', malformed('GeoJSON')),
  places('id=bbox.POINT(1 2)', refused(400, 'RG822')),
  ...[
    'spot=bbox.POINT(1)',
    'spot=st_within.POLYGON((0 0,1 0,1 1,0 1))',
    'spot=bbox.SRID=999;POINT(1 2)',
    'flat=bbox.SRID=4326;POINT(1 200)',
    `area=st_contains.${json(BERLIN)}`,
    'globe=st_intersects.LINESTRING(0 0,180 0)',
    'globe=st_intersects.CIRCULARSTRING(0 0,1 1,2 0)',
  ].map((filter) => places(filter, refused(400, expect.any(String)))),
];

export function placesUseIndexes(client: Client) {
  test.each([
    ['spot=st_within.POLYGON((1 1,2 1,2 2,1 1))', 'grid_spot'],
    ['spot=st_contains.POINT(1 1)', 'grid_spot'],
    ['spot=bbox.POINT(1 1)', 'grid_spot'],
    ['globe=st_intersects.POINT(1 1)', 'grid_globe'],
    ['globe=st_dwithin(100).POINT(1 1)', 'grid_globe'],
    ['order=spot.st_distance(POINT(1 1))&limit=3', 'grid_spot'],
    ['order=globe.st_distance(POINT(1 1))&limit=3', 'grid_globe'],
  ])('%s uses %s', (filter, index) => expectIndex(client, `/grid?${filter}`, index));
}
