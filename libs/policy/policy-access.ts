import { hash } from 'node:crypto';
import type { Condition, Value } from '@rowgate/ast';
import type { Catalog, QualifiedName, Table } from '@rowgate/catalog';
import type { Access, TableAction } from '@rowgate/compiler';
import { type ApiError, errors } from '@rowgate/errors';
import { namedColumns, passes, type Policy, type TableRule } from './model';
import { meets, type Subject } from './subject';
import { resolveVariable, withClaims } from './variables';

const NO_ROWS: readonly Condition[] = [{ kind: 'or', conditions: [] }];
const UNQUALIFIED = 'Your token lacks a role or a scope that it asks for.';

/** A renamed column would otherwise slip out of an `except`. */
const fits = (rule: TableRule, table: Table): boolean => namedColumns(rule).every((name) => table.columns.has(name));

/** What a policy says to one subject. */
class Verdicts {
  /** For each listed table, the subject's rule if there is one. */
  readonly rules: ReadonlyMap<string, TableRule | undefined>;
  readonly functions: ReadonlySet<string>;
  readonly missing: ReadonlySet<string>;

  constructor(
    private readonly policy: Policy,
    subject: Subject,
  ) {
    this.rules = new Map([...policy.tables].map(([name, rules]) => [name, rules.find((rule) => meets(subject, rule))]));
    this.functions = new Set([...policy.functions].flatMap(([name, needs]) => (meets(subject, needs) ? [name] : [])));
    const variables = new Set(
      [...this.rules.values()].flatMap((rule) => (rule ? Object.values(rule.variables).flat() : [])),
    );
    this.missing = new Set([...variables].filter((name) => resolveVariable(subject.claims, name) === undefined));
  }

  /** Subjects who differ only in the values of their claims have the same one. */
  get id(): string {
    const paths = [...this.rules.values()].map((rule) => rule?.path);
    return hash('sha256', JSON.stringify([this.policy.id, paths, [...this.functions], [...this.missing]]), 'base64url');
  }

  onTable(action: TableAction, table: Table): ApiError | undefined {
    const rule = this.rules.get(table.name);
    if (rule && !fits(rule, table)) return errors.ruleOutOfDate(table.name);
    const reason = this.rules.has(table.name) ? this.againstListed(action, rule) : this.againstUnlisted(table);
    return reason === undefined ? undefined : errors.policyDenies(action, table.name, reason);
  }

  /** A function may read any table, so one that is not listed is refused whatever the default. */
  onCall({ name }: QualifiedName): ApiError | undefined {
    if (this.functions.has(name)) return undefined;
    return errors.policyDenies(
      'execute',
      name,
      this.policy.functions.has(name) ? UNQUALIFIED : 'It does not list this function.',
    );
  }

  /** A listed function can yield the rows of a table that is closed to the subject. None of them pass. */
  rows(table: Table): readonly Condition[] {
    if (!this.rules.has(table.name)) return [];
    const rule = this.rules.get(table.name);
    return rule && fits(rule, table) && !rule.variables.filter.some((name) => this.missing.has(name))
      ? rule.filter
      : NO_ROWS;
  }

  private againstListed(action: TableAction, rule: TableRule | undefined): string | undefined {
    if (!rule) return UNQUALIFIED;
    if (!rule.operations.includes(action)) return `Your rule for this table does not have the operation "${action}".`;
    const needed = [
      ...rule.variables.filter,
      ...(action === 'create' || action === 'update' ? rule.variables[action] : []),
    ];
    const missing = needed.find((name) => this.missing.has(name));
    return missing === undefined ? undefined : `It needs a token with a claim for ${missing}.`;
  }

  private againstUnlisted({ dependsOn, overlaps }: Table): string | undefined {
    if (!this.policy.allowsUnlisted) return 'It does not list this table.';
    const isListed = ({ name }: QualifiedName): boolean => this.rules.has(name);
    if (dependsOn.some(isListed)) return 'A view of a listed table must be listed too.';
    return overlaps.some(isListed) ? 'It shares rows with a listed table, so it must be listed too.' : undefined;
  }
}

/** A listed table that is gone may have been renamed, and would be open under its new name. */
function verifyTables({ tables }: Policy, { schemas }: Catalog): void {
  const gone = [...tables.keys()].find((name) => ![...schemas.values()].some((schema) => schema.tables.has(name)));
  if (gone !== undefined) throw errors.ruleOutOfDate(gone);
}

export function policyAccess(policy: Policy, subject: Subject): Access {
  const verdicts = new Verdicts(policy, subject);
  const { rules } = verdicts;
  const values: Value[] = [];
  const hidesColumns = [...rules.values()].some((rule) => !rule || Object.values(rule.columns).flat().length > 0);
  const allowsColumn: Access['allowsColumn'] = (use, { name }, column) => {
    const rule = rules.get(name);
    return rule ? passes(rule.columns[use], column) : !rules.has(name);
  };
  return {
    id: verdicts.id,
    allows: (action, table) => !verdicts.onTable(action, table),
    allowsCall: (routine) => verdicts.functions.has(routine.name),
    allowsColumn: hidesColumns ? allowsColumn : undefined,
    rows: (_action, table) => verdicts.rows(table),
    presets: (action, table) => rules.get(table.name)?.presets[action] ?? [],
    value: (slot) => (values[slot] ??= withClaims(subject.claims, policy.values[slot] ?? null)),
    refusal: (action, table) => verdicts.onTable(action, table),
    callRefusal: (routine) => verdicts.onCall(routine),
    verify: (catalog) => {
      if (policy.allowsUnlisted) verifyTables(policy, catalog);
    },
  };
}
