import type { HttpException } from '@nestjs/common';
import { type Answer, type Json, type Operation, Values } from '@rowgate/ast';
import { combineAccess } from '@rowgate/compiler';
import { ApiError, errors } from '@rowgate/errors';
import { type DeclaredResource, fromPlain, type HookContext, type Where } from '@rowgate/hooks';
import type { QueryContext } from '@engine/caller';
import type { Outcome, PreparedQuery, Replanner, Reshaping, Work } from '@engine/query';
import { AfterLoad } from './after-load';
import { Changesets } from './changeset';
import { parseConditions, scopeAccess } from './conditions';
import { LoadPlan } from './load-plan';
import type { Resources } from './resources';

const JSON_ANSWER = /^application\/(?:json|vnd\.pgrst\.(?:object|array)\+json)\b/;

/** By its shape, because the host's copy of Nest may not be Rowgate's. */
function isHttpException(error: unknown): error is HttpException {
  return error instanceof Error && 'getStatus' in error && 'getResponse' in error && 'initMessage' in error;
}

/** A hook may refuse a request as any Nest provider would. */
function asRefusal(error: unknown): never {
  if (!isHttpException(error)) throw error;
  const { code, text } = errors.refusedByHook(error.message);
  throw new ApiError(code, error.getStatus(), text);
}

/** Hooks get every member, so nulls are stripped after them. */
function withNulls(answer: Answer): Answer {
  const formats = answer.formats.map((format) => ('stripNulls' in format ? { ...format, stripNulls: false } : format));
  return { ...answer, formats };
}

/** The hooks' part in one query: they reshape it before it runs, and its rows afterwards. */
class HookedQuery implements Reshaping {
  private readonly load?: LoadPlan;
  private settled?: Promise<PreparedQuery>;

  constructor(
    private readonly asked: PreparedQuery,
    private readonly touched: readonly DeclaredResource[],
    private readonly resources: Resources,
    private readonly context: HookContext,
    private readonly replanner: Replanner,
  ) {
    const { compiled, query } = asked;
    const rows =
      !compiled.explains && touched.some(({ hooks }) => hooks.afterLoad !== undefined) && replanner.outline().rows;
    if (rows) this.load = new LoadPlan(resources, query.operation.selection, rows);
    // A media handler can answer under JSON's name too, in a shape of its own.
    const isJson = JSON_ANSWER.test(compiled.contentType) && !compiled.binary;
    if (this.load?.table !== undefined && !isJson) throw errors.hookNeedsJson(this.load.table);
  }

  get presents(): boolean {
    return this.load?.table !== undefined;
  }

  settle(): Promise<PreparedQuery> {
    return (this.settled ??= this.reshape().catch(asRefusal));
  }

  async present(outcome: Outcome): Promise<Outcome> {
    const { load } = this;
    if (load?.table === undefined || outcome.body === undefined) return outcome;
    const stripNulls = this.asked.compiled.contentType.includes('nulls=stripped');
    const transform = new AfterLoad(this.resources, this.context, load.table);
    const body = await transform.body(outcome.body.toString(), load.root, stripNulls).catch(asRefusal);
    return { ...outcome, body };
  }

  private async reshape(): Promise<PreparedQuery> {
    const { asked, context, touched, replanner, load } = this;
    const { operators } = replanner;
    const { caller } = replanner.context;
    const scoped = touched.filter(({ hooks }) => hooks.scope !== undefined);
    const scopeOf = (table: string): Promise<Where | undefined> =>
      this.resources.scopeOf(replanner.context, context.schema, table);
    const access =
      scoped.length > 0 ? combineAccess(caller.access, await scopeAccess(scoped, scopeOf, operators)) : caller.access;

    const values = new Values(asked.query.values);
    let { operation } = asked.query;
    if (load?.table !== undefined)
      operation = { ...operation, selection: load.selection, answer: withNulls(operation.answer) };
    operation = await this.withParameters(operation, values);
    const changes = asked.compiled.footprint.writes.some(
      (table) => this.resources.get(table)?.hooks.changeset !== undefined,
    );
    const write = changes && replanner.outline().write;
    if (write) operation = await new Changesets(this.resources, context, values).apply(operation, write);
    return replanner.plan({ ...asked.query, operation, values: values.list }, { ...caller, access });
  }

  private async withParameters(operation: Operation, values: Values): Promise<Operation> {
    const { kind, name: table, selection } = operation;
    if (kind === 'call') return operation;
    const where = [...selection.where];
    for (const { name, value } of this.resources.parametersOf(this.replanner.context, table)) {
      if (kind === 'insert' || kind === 'put') throw errors.unhandledParameter(name);
      const given = await this.resources.get(table)?.hooks.handleParam?.(name, value, this.context);
      where.push(...parseConditions(given, values, this.replanner.operators, `The handleParam of "${table}"`));
    }
    return { ...operation, selection: { ...selection, where } };
  }
}

/** The scopes that bound a piece of work, by their tables. */
export async function scopesOf(context: QueryContext, { needs, queries }: Work, resources: Resources): Promise<Json> {
  const scopes = new Map<string, Json>();
  for (const table of queries.flatMap(({ footprint }) => footprint.reads)) {
    const scope = await resources.scopeOf(context, needs.schema, table).catch(asRefusal);
    if (scope !== undefined) scopes.set(table, fromPlain(scope, true));
  }
  return scopes;
}

/** Undefined when no hook has a part in the query, which then runs as it was planned. */
export function hooksFor(asked: PreparedQuery, resources: Resources, replanner: Replanner): Reshaping | undefined {
  const { footprint, content } = asked.compiled;
  const touched = footprint.reads
    .flatMap((table) => resources.get(table) ?? [])
    .filter(
      ({ name, hooks }) =>
        hooks.scope !== undefined ||
        (hooks.afterLoad !== undefined && content === 'rows') ||
        (hooks.changeset !== undefined && footprint.writes.includes(name)) ||
        resources.parametersOf(replanner.context, name).length > 0,
    );
  if (touched.length === 0) return undefined;
  const context = resources.hookContext(replanner.context, asked.query.operation.schema);
  return new HookedQuery(asked, touched, resources, context, replanner);
}
