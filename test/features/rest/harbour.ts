/** The schema that most protocol tests share. */
export const HARBOUR = `
  create type position_t as (lat numeric, lon numeric);
  create table ports (id int primary key, name text not null unique, place position_t);
  create table ships (
    id int primary key, name text not null, tons int default 50, active boolean, port_id int references ports,
    flags text[], season int4range, spec jsonb, log json, motto text, built timestamptz);
  create table licences (ship_id int primary key references ships on delete cascade, code text);
  create table sailors (id int primary key, name text, mentor_id int references sailors);
  create table crews (ship_id int references ships on delete cascade, sailor_id int references sailors, duty text,
    primary key (ship_id, sailor_id));
  create table voyages (id int primary key, origin int constraint leaves references ports,
    destination int constraint arrives references ports);
  create function label(ships) returns text immutable language sql as $$ select $1.name || '/' || $1.tons $$;

  insert into ports values (1, 'Bergen', (60.4, 5.3)), (2, 'Cádiz', (36.5, -6.3)), (3, 'Dover', null);
  insert into ships values
    (1, 'Auk', 100, true, 1, '{red,blue}', '[1,5)', '{"masts": 2, "hull": {"wood": "oak"}, "decks": [10, 20]}',
      '{"days": 9}', 'The winds carry us', '2020-06-01 12:00Z'),
    (2, 'Brant', 250, false, 1, '{red}', '[5,9)', '{"masts": 3, "hull": {"wood": "teak"}, "a.b": 1}',
      '{"days": 30}', 'Les vagues chantent', null),
    (3, 'Coot, "Jr"', 400, null, 2, '{}', '[10,12)', null, null, 'Carry the wind home', null),
    (4, 'dunlin', null, true, null, null, null, null, null, null, null);
  insert into licences values (1, 'L-1');
  insert into sailors values (1, 'Ines', null), (2, 'Joao', 1), (3, 'Kari', 1);
  insert into crews values (1, 1, 'helm'), (1, 2, 'cook'), (2, 2, 'mate');
  insert into voyages values (1, 1, 2);`;
