import { useCatalog } from './catalog-fixture';

const { catalog, schema, table, overloads, change, introspect } = useCatalog(`
  set check_function_bodies = off;
  create table notes (id int, body text);
  create table hidden.logs (line text);
  create domain checked_note as notes;
  create domain hidden."Text/HTML" as text;
  create domain "*/*" as bytea;

  create function search(term text, out total int, inout page int default 1, variadic tags text[] default '{}')
    stable security definer set statement_timeout = '2s' set "app.pair" = 'a=b' language sql as '';
  create function search(int) returns void immutable language sql as '';
  comment on function search(int) is 'By id';
  create function one_out(out total int) language sql as '';
  create function one_column() returns table (id int) language sql as '';
  create function unnamed_out(out int) language sql as '';
  create function unnamed_outs(out int, out text) language sql as '';
  create function loose() returns setof record language sql as '';
  create function checked() returns checked_note language sql as '';
  create function note_out(out note notes) language sql as '';
  create function logs() returns setof hidden.logs language sql as '';
  create function page() returns hidden."Text/HTML" language sql as '';
  create function on_write() returns trigger language plpgsql as 'begin return new; end';
  create procedure tidy() language sql as '';

  create function title(notes) returns text language sql as '';
  create function extra.title(notes) returns int language sql as '';
  create function extra.excerpt(notes, length int default 9) returns text language sql as '';
  create function extra.padded(notes, length int) returns text language sql as '';
  create function extra.words(notes) returns setof text language sql as '';
  create function hidden.secret(notes) returns text language sql as '';

  create function hidden.add_note(text, notes) returns text language sql as '';
  create function hidden.finish(text) returns hidden."Text/HTML" language sql as '';
  create aggregate as_html(notes) (stype = text, sfunc = hidden.add_note, finalfunc = hidden.finish);
  create aggregate as_text(notes) (stype = text, sfunc = hidden.add_note);
  create function hidden.add_row("*/*", anyelement) returns "*/*" language sql as '';
  create aggregate extra.as_bytes(anyelement) (stype = "*/*", sfunc = hidden.add_row);
`);

const resultOf = (name: string) => overloads(name)[0]!.result;
const row = (...names: string[]) => ({ kind: 'row', attributes: names.map((name) => ({ name })) });

test('describes each overload', () => {
  expect(overloads('search')).toMatchObject([
    { signature: 'integer', comment: 'By id', volatility: 'immutable', parameters: [{ name: '', required: true }] },
    {
      signature: 'text, integer, text[]',
      volatility: 'stable',
      securityDefiner: true,
      settings: { statement_timeout: '2s', 'app.pair': 'a=b' },
      parameters: [
        { name: 'term', required: true, variadic: false },
        { name: 'page', required: false, variadic: false },
        { name: 'tags', required: false, variadic: true, type: { sql: 'text[]' } },
      ],
      result: row('total', 'page'),
    },
  ]);
});

test.each([
  ['search', { kind: 'void' }],
  ['one_out', row('total')],
  ['one_column', row('id')],
  ['unnamed_out', { kind: 'scalar', type: { sql: 'integer' }, media: undefined }],
  ['unnamed_outs', row('column1', 'column2')],
  ['loose', { kind: 'record' }],
  ['checked', { ...row('id', 'body'), table: { name: 'notes' } }],
  ['note_out', { ...row('id', 'body'), table: { name: 'notes' } }],
  ['logs', { ...row('line'), table: undefined }],
  ['page', { kind: 'scalar', media: { mediaType: 'text/html', send: { schema: 'pg_catalog', name: 'textsend' } } }],
])('knows what %s returns', (name, result) => {
  expect(resultOf(name)).toMatchObject(result);
});

test('exposes no triggers, procedures, aggregates or functions of other schemas', () => {
  expect(['on_write', 'tidy', 'as_html', 'excerpt', 'secret'].filter((name) => schema().routines.has(name))).toEqual(
    [],
  );
});

test("finds computed fields on the search path, the table's own schema first", () => {
  expect([...table('notes').computedFields.values()]).toMatchObject([
    { name: 'title', schema: 'api', type: { sql: 'text' } },
    { name: 'excerpt', schema: 'extra' },
  ]);
});

test('finds media handlers for one table and for any', () => {
  expect([...table('notes').mediaHandlers]).toMatchObject([['text/html', { aggregate: { name: 'as_html' } }]]);
  expect([...catalog().mediaHandlers]).toMatchObject([
    ['*/*', { aggregate: { schema: 'extra', name: 'as_bytes' }, send: { name: 'byteasend' } }],
  ]);
});

test("notices a response setting in a hidden trigger function's helper", async () => {
  expect(catalog().setsResponse).toBe(false);
  await change(`
    create function hidden.mark() returns text return set_config('response.status', '202', true);
    create function hidden.stamp() returns trigger language plpgsql as 'begin perform hidden.mark(); return new; end';
    create trigger stamp before insert on notes for each row execute function hidden.stamp()`);
  expect((await introspect()).catalog.setsResponse).toBe(true);
});
