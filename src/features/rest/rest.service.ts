import { Injectable } from '@nestjs/common';
import type { Attribute, Catalog } from '@rowgate/catalog';
import { type Access, knownColumns } from '@rowgate/compiler';
import { OperatorRegistry } from '@rowgate/operators';
import { type ParsedRequest, parseRequest, type ProtocolRequest, type Target } from '@rowgate/postgrest';
import { Resources } from '../hooks/resources';
import type { ApiRequest } from '../../engine/http/api-request';
import { resolveProfile, schemaHeaders } from '../../engine/caller/profile';
import { readBody } from '../../platform/http/read-body';
import type { Reply } from '../../platform/http/reply';
import { SchemaSource } from '../../engine/schema/schema-source';
import { replyFor } from '../../engine/query/outcome-reply';
import { queryWork } from '../../engine/query/query-work';
import { QueryService } from '../../engine/query/query.service';
import { Stopwatch } from './stopwatch';
import { requestQuery } from '../../engine/query/transaction/context-statement';
import type { Work } from '../../engine/query/work';
import { allowedMethods } from './allowed-methods';
import { restHeaders } from './rest-headers';

const NO_BODY = Buffer.alloc(0);
const METHODS_WITH_BODY = new Set(['POST', 'PATCH', 'PUT']);
const SUPABASE_CLIENT = /supabase|postgrest/i;

/** The front end for PostgREST's URLs: parse, prepare, and say how to answer. */
@Injectable()
export class RestService {
  constructor(
    private readonly schemas: SchemaSource,
    private readonly queries: QueryService,
    private readonly operators: OperatorRegistry,
    private readonly resources: Resources,
  ) {}

  /** `inSchema` is for targets that the configuration names, and overrides the request's profile. */
  async handle(request: ApiRequest, kind: Target['kind'], name: string, inSchema?: string): Promise<Work | Reply> {
    const { caller, method } = request;
    const { schema, announced } = resolveProfile(caller.tenant, request);
    const target = { kind, schema: inSchema ?? schema, name };
    const body = METHODS_WITH_BODY.has(method) ? await readBody(request) : NO_BODY;
    const view = await this.schemas.view(caller.tenant, caller.role);
    const { version } = view.catalog;
    if (method === 'OPTIONS') {
      const Allow = allowedMethods(view.catalog, caller.access, target).join(',');
      return { status: 200, headers: { Allow, ...schemaHeaders(version) } };
    }

    const stopwatch = caller.tenant.settings.serverTiming ? new Stopwatch(request.authMs ?? 0) : undefined;
    const sent = requestQuery(request);
    const queryString = kind === 'table' ? this.resources.takeParameters(request, name, sent) : sent;
    const parsed = parse(request, { target, queryString, body }, view.catalog, this.operators);
    stopwatch?.lap('parse');
    const prepared = this.queries.prepare(parsed.query, caller, view);
    stopwatch?.lap('plan');

    return queryWork(prepared, (outcome) => {
      stopwatch?.lap('transaction');
      const headers = Object.assign(restHeaders(request, parsed, prepared, outcome), schemaHeaders(version, announced));
      stopwatch?.lap('response');
      if (stopwatch) headers['Server-Timing'] = stopwatch.toString();
      return replyFor(prepared, outcome, headers);
    });
  }
}

function parse(
  request: ApiRequest,
  { target, queryString, body }: Pick<ProtocolRequest, 'target' | 'queryString' | 'body'>,
  catalog: Catalog,
  operators: OperatorRegistry,
): ParsedRequest {
  const { method, caller } = request;
  const { spreadsheetCsv, legacyTargetNames } = caller.tenant.settings;
  // Node joins repeated headers of these names into one string.
  const headers = request.headers as ProtocolRequest['headers'] & { 'x-client-info'?: string };
  return parseRequest(
    { method, target, headers, body, queryString },
    {
      limits: request.limits.query,
      legacyTargetNames,
      declares: (name) => declares(catalog, caller.access, target, method, name),
      hasParameter: (name) => attributesOf(catalog, caller.access, target).some((parameter) => parameter.name === name),
      operators,
      spreadsheetColumns: spreadsheetCsv ? () => attributesOf(catalog, caller.access, target) : undefined,
      // Supabase's clients write rows that RLS hides from them, and count on getting nothing back.
      writeContent: SUPABASE_CLIENT.test(headers['x-client-info'] ?? '') ? 'none' : 'default',
    },
  );
}

function attributesOf(catalog: Catalog, access: Access, { kind, schema, name }: Target): readonly Attribute[] {
  const exposed = catalog.schemas.get(schema);
  const table = exposed?.tables.get(name);
  if (kind === 'table') return knownColumns(access, table, table?.columns.values() ?? []);
  return exposed?.routines.get(name)?.flatMap((routine) => routine.parameters) ?? [];
}

/** Whether a URL can mean the name as one of the target's own: a column, or a parameter that is passed in the URL. */
function declares(catalog: Catalog, access: Access, target: Target, method: string, name: string): boolean {
  const isNamed = (attribute: Attribute): boolean => attribute.name === name;
  if (method !== 'POST' && attributesOf(catalog, access, target).some(isNamed)) return true;
  const routines = target.kind === 'function' ? catalog.schemas.get(target.schema)?.routines.get(target.name) : [];
  return (
    routines?.some(
      ({ result }) => result.kind === 'row' && knownColumns(access, result.table, result.attributes).some(isNamed),
    ) ?? false
  );
}
