import { PLACES_CASES, PLACES_SQL, placesUseIndexes } from '../../engine/operators/postgis-cases';
import { postgisVersion, startPostgis } from '../../support';
import { inBothModes, refused } from './modes';

const SQL = `
  create extension postgis;
  create table beacons (id int primary key, spot geometry(point, 4326));
  insert into beacons values (1, 'srid=4326;point(5 60)');
  create function lit() returns setof beacons stable language sql as 'select * from beacons';
  ${PLACES_SQL}`;
const accept = 'application/geo+json';
const point = { type: 'Point', coordinates: [5, 60] };
const collection = (...ids: number[]) => ({
  type: 'FeatureCollection',
  features: ids.map((id) => ({ type: 'Feature', geometry: point, properties: { id } })),
});

if (!postgisVersion) console.warn('Skipping the GeoJSON tests: install postgresql-15-postgis-3 to run them.');

(postgisVersion ? describe : describe.skip)('with PostGIS', () => {
  const usualServer = process.env.TEST_DATABASE_URL;
  let server: Awaited<ReturnType<typeof startPostgis>>;
  beforeAll(async () => {
    server = await startPostgis();
    process.env.TEST_DATABASE_URL = server.url;
  });
  afterAll(() => {
    process.env.TEST_DATABASE_URL = usualServer;
    server.remove();
  });

  inBothModes(
    SQL,
    [
      ['/beacons', collection(1), { accept, answers: { 'content-type': `${accept}; charset=utf-8` } }],
      ['/beacons?id=eq.9', collection(), { accept }],
      ['/rpc/lit', collection(1), { accept }],
      [
        'POST /beacons',
        collection(2),
        { send: { id: 2, spot: 'srid=4326;point(5 60)' }, accept, prefer: 'return=representation', status: 201 },
      ],
      ['/beacons?select=spot->coordinates', [{ coordinates: [5, 60] }]],
      ['/beacons?select=id', refused(400, '22023'), { accept }],
      ['POST /beacons', refused(400, 'XX000'), { send: { id: 2, spot: 'point(5' } }],
      // Older servers, such as this one, call it an internal error.
      [`/rpc/lit?spot->>type=fts.${'!'.repeat(100)}a`, refused(400, expect.any(String))],
      ...PLACES_CASES,
    ],
    placesUseIndexes,
  );
});
