import { HARBOUR } from './harbour';
import { containing, ids, inBothModes, refused } from './modes';

const SQL = `${HARBOUR}
  create view hulls as select id as hull, port_id as home from ships;
  create view old_hulls as select * from hulls where hull < 2;
  create table catches (year int, ship_id int references ships, kilos int) partition by list (year);
  create table catches_rest partition of catches default;
  insert into catches values (2024, 2, 70);
  create function flagship(ports) returns setof ships rows 1 stable language sql
    as $$ select * from ships where port_id = $1.id order by tons desc limit 1 $$;
  create function rivals(ships) returns setof ships stable language sql
    as $$ select * from ships where port_id = $1.port_id and id <> $1.id $$;`;

inBothModes(SQL, [
  ['/ships?id=in.(1,4)&order=id&select=ports(name)', [{ ports: { name: 'Bergen' } }, { ports: null }]],
  ['/ports?id=gt.1&order=id&select=fleet:ships(id)', [{ fleet: [{ id: 3 }] }, { fleet: [] }]],
  ['/ships?id=eq.1&select=licences(code)', [{ licences: { code: 'L-1' } }]],
  ['/sailors?id=eq.2&select=ships(id)&ships.order=id.desc', [{ ships: ids(2, 1) }]],
  ['/sailors?id=eq.2&select=mentor:mentor_id(name)', [{ mentor: { name: 'Ines' } }]],
  ['/sailors?id=eq.1&select=sailors(id)&sailors.order=id&sailors.limit=1&sailors.offset=1', [{ sailors: ids(3) }]],
  [
    '/voyages?select=a:ports!leaves(id),b:ports!destination(id),arrives(id),origin(id)',
    [{ a: { id: 1 }, b: { id: 2 }, arrives: { id: 2 }, origin: { id: 1 } }],
  ],
  ['/voyages?select=ports(id)', refused(300, 'PGRST201', { hint: containing('ports!leaves') })],
  ['/ports?select=id,ships!inner(id)&ships.tons=gt.300', [{ id: 2, ships: ids(3) }]],
  ['/ports?select=id,ships!inner(sailors!inner())&ships.sailors.name=eq.Ines', [{ id: 1 }]],
  ['/ports?select=id,ships()&ships=is.null', [{ id: 3 }]],
  ['/ships?select=id,licences(),ports()&ports.id=eq.2&or=(licences.not.is.null,ports.not.is.null)&order=id', ids(1, 3)],
  ['/ships?select=id,ports(name)&order=ports(name).desc.nullslast,id', ids(3, 1, 2, 4)],
  ['/ships?select=id,ports()&order=ports(place->lat),id', ids(3, 1, 2, 4)],
  ['/ports?id=eq.1&select=s:ships(id)&ships.id=eq.2', [{ s: ids(2) }], { answers: { warning: containing('alias') } }],
  ['/ports?id=eq.1&select=to:voyages!origin(...ports!destination(name))', [{ to: [{ name: 'Cádiz' }] }]],
  ['/old_hulls?select=ports(name)', [{ ports: { name: 'Bergen' } }]],
  ['/ships?id=eq.2&select=catches(kilos)', [{ catches: [{ kilos: 70 }] }]],
  ['/ports?id=eq.1&select=flagship(id,rivals(id))', [{ flagship: { id: 2, rivals: ids(1) } }]],
  ['/ports?select=ships(id)&order=ships(id)', refused(400, 'PGRST118')],
  ['/ports?select=ships(id)&ships=eq.1', refused(400, 'PGRST120')],
  ['/ports?ships.id=eq.1', refused(400, 'PGRST108')],
]);
