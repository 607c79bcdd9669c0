import type { Node } from 'libpg-query';
import { type NameMap, nodesOf, partsOf, REALTIME_PUBLICATION } from '@tenancy/logical-names';
import type { Statement } from './statements';

export interface Skipped {
  readonly line: number;
  /** Its beginning. */
  readonly statement: string;
  readonly reason: string;
}

const SHOWN_LENGTH = 200;

/** Supabase has these through its services and its extensions. */
const SERVICE_SCHEMA =
  /^(cron|net|vault|graphql(_public)?|pgsodium(_masks)?|pgmq|pgtle|supabase_(functions|migrations))$/;

const SERVER_WIDE = [
  'AlterDatabaseSetStmt',
  'AlterEventTrigStmt',
  'AlterRoleSetStmt',
  'AlterRoleStmt',
  'AlterSystemStmt',
  'CreateEventTrigStmt',
  'GrantRoleStmt',
];

/** To leave out a table or a policy would change what the rest means, and who may see it. */
const DISPENSABLE = ['SelectStmt', 'CallStmt', 'CreateTrigStmt', 'GrantStmt', 'CommentStmt', 'SecLabelStmt'];

/** The tables, functions and schemas that a statement names, each in its parts. */
function namesIn(node: Node): string[][] {
  const granted = 'GrantStmt' in node ? (node.GrantStmt.objects ?? []) : [];
  return [
    ...[...nodesOf(node, 'FuncCall')].map(({ funcname }) => partsOf(funcname)),
    ...[...nodesOf(node, 'ObjectWithArgs')].map(({ objname }) => partsOf(objname)),
    ...[...nodesOf(node, 'RangeVar'), 'CreateTrigStmt' in node ? node.CreateTrigStmt.relation : undefined].map(
      ({ schemaname = '', relname = '' } = {}) => [schemaname, relname],
    ),
    partsOf('CreateTrigStmt' in node ? node.CreateTrigStmt.funcname : []),
    partsOf('CallStmt' in node ? node.CallStmt.funccall?.funcname : []),
    ...partsOf(granted).map((schema) => [schema, '*']),
  ];
}

function missingPart(names: NameMap, node: Node): string | undefined {
  for (const [schema = '', name] of namesIn(node)) {
    if (name === undefined) continue;
    const exists = names.ownSchemas.has(schema) || names.database.otherSchemas.has(schema);
    if (!exists && SERVICE_SCHEMA.test(schema)) return `the schema "${schema}"`;
    if (name !== '*' && names.lacksService(schema, name)) return `${schema}.${name}`;
  }
  return undefined;
}

function reasonAgainst(names: NameMap, node: Node): string | undefined {
  if ('CreateExtensionStmt' in node) {
    const { extname = '' } = node.CreateExtensionStmt;
    return names.database.availableExtensions.has(extname) ? undefined : `the server lacks the extension "${extname}"`;
  }
  const [publication] = [...nodesOf(node, 'CreatePublicationStmt'), ...nodesOf(node, 'AlterPublicationStmt')];
  const onDatabase = 'GrantStmt' in node && node.GrantStmt.objtype === 'OBJECT_DATABASE';
  if (
    onDatabase ||
    SERVER_WIDE.some((type) => type in node) ||
    (publication && publication.pubname !== REALTIME_PUBLICATION)
  ) {
    return 'it would change the whole server';
  }
  const part = DISPENSABLE.some((type) => type in node) ? missingPart(names, node) : undefined;
  return part && `the server lacks ${part}`;
}

/** Why this server cannot run a statement for a project, if the migration may do without it. */
export function asUnsupported(names: NameMap, { node, text, line }: Statement): Skipped | undefined {
  const reason = reasonAgainst(names, node);
  return reason === undefined
    ? undefined
    : {
        line,
        statement: text
          .replace(/\s+/g, ' ')
          .slice(0, SHOWN_LENGTH)
          .replace(/\p{Surrogate}/u, ''),
        reason,
      };
}
