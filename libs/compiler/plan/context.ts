import { type DateOrder, MAX_SELECTED, MAX_TOTAL_STEPS } from '@rowgate/ast';
import type { Attribute, Catalog, Privileges, QualifiedName, Table, TablePrivilege } from '@rowgate/catalog';
import { ApiError, errors } from '@rowgate/errors';
import type { OperatorRegistry } from '@rowgate/operators';
import { type Access, type ColumnUse, FULL_ACCESS, type TableAction, type Use } from '../access';
import { Relation, type Source } from './relation';
import { nearest } from './suggest';

/** The settings that change what a request compiles to. */
export interface PlanSettings {
  readonly defaultReturn: 'representation' | 'minimal';
  readonly requireFilter: boolean;
  readonly maxRows: number | null;
  readonly aggregates: boolean;
  readonly spreadsheetCsv: boolean;
  readonly plans: boolean;
  readonly dateOrder?: DateOrder | null;
}

/** Everything besides the operation that a plan depends on. */
export interface Environment {
  readonly catalog: Catalog;
  readonly privileges: Privileges;
  readonly access: Access;
  readonly operators: OperatorRegistry;
  readonly settings: PlanSettings;
  readonly maxEmbedDepth: number | null;
  readonly extraSearchPath: readonly string[];
  /** The database holds other tenants, whose names must stay unknown. */
  readonly isolated: boolean;
  /** Answers show pgvector's values as arrays of numbers, and not as strings. */
  readonly vectorArrays?: boolean;
  /** A function runs before each statement. */
  readonly preRequest: boolean;
}

export const PRIVILEGE_FOR: Readonly<Record<TableAction, TablePrivilege>> = {
  read: 'select',
  create: 'insert',
  update: 'update',
  delete: 'delete',
};

/** A null test or a sort on an embed repeats its SQL, so nested ones multiply. */
const MAX_SIZE = 5000;

const ALL_ACTIONS = Object.keys(PRIVILEGE_FOR) as TableAction[];

/** The state of planning one operation. Every table and function is reached through it, so none escapes `access`. */
export class PlanContext {
  readonly relations: Relation[] = [];
  /** Those of `relations` that the request does not name: they join two others, or a row rule reads them. */
  readonly junctions = new Set<Relation>();
  callsFunctions = false;
  /** What the plugins in use ask to be set for the transaction. */
  databaseSettings?: Readonly<Record<string, string>>;
  /** The access keeps some rows or columns of a table in the statement from the caller. */
  conceals = false;
  /** `maxRows` may leave rows out, at the top or in an embed. */
  capsRows = false;
  readonly uses: Use[] = [];
  /** Embeds, filters and sorts planned so far, each counted as often as the SQL repeats it. */
  size = 0;
  private aliases = 0;
  private selected = 0;
  private steps = 0;

  constructor(
    public env: Environment,
    readonly schema: string,
  ) {}

  alias(): string {
    return `t${++this.aliases}`;
  }

  grow(parts: number): void {
    this.size += parts;
    if (this.size > MAX_SIZE) throw errors.tooComplex('embeds, filters and sorts, repeats included', MAX_SIZE);
  }

  select(columns: number): void {
    this.selected += columns;
    if (this.selected > MAX_SELECTED) throw errors.tooComplex('selected columns in all', MAX_SELECTED);
  }

  walk(steps: number): void {
    this.steps += steps;
    if (this.steps > MAX_TOTAL_STEPS) throw errors.tooComplex('steps of JSON paths in all', MAX_TOTAL_STEPS);
  }

  table(name: string): Table {
    const tables = this.env.catalog.schemas.get(this.schema)?.tables ?? new Map<string, Table>();
    const table = tables.get(name);
    if (table) return table;
    const visible = [...tables.values()].filter((one) => ALL_ACTIONS.some((action) => this.may(action, one)));
    throw errors.tableNotFound(
      name,
      nearest(
        name,
        visible.map((one) => one.name),
      ),
    );
  }

  /** Whether both the key and the role's grants allow it. */
  may(action: TableAction, table: Table, column?: string): boolean {
    if (column !== undefined && action !== 'delete' && !this.allowsColumn(action, table, column)) return false;
    return this.env.access.allows(action, table) && this.env.privileges.has(PRIVILEGE_FOR[action], table, column);
  }

  allowsColumn(use: ColumnUse, table: Table, column: string): boolean {
    return this.env.access.allowsColumn?.(use, table, column) ?? true;
  }

  /** Empty when a column of it is hidden. */
  primaryKey(table: Table): readonly string[] {
    return table.primaryKey.every((column) => this.allowsColumn('read', table, column)) ? table.primaryKey : [];
  }

  /** Plans a row rule of `table`. It is not the caller's, so it may use anything, and its faults name nothing. */
  forRule<Planned>(table: Table, plan: () => Planned): Planned {
    const { env } = this;
    const [relations, uses] = [this.relations.length, this.uses.length];
    this.env = { ...env, access: FULL_ACCESS, maxEmbedDepth: null };
    this.conceals = true;
    try {
      return plan();
    } catch (error) {
      throw error instanceof ApiError && this.size <= MAX_SIZE ? errors.ruleOutOfDate(table.name, error) : error;
    } finally {
      this.env = env;
      this.uses.length = uses;
      for (const relation of this.relations.slice(relations)) this.junctions.add(relation);
    }
  }

  /** Grants are left to PostgreSQL, which knows them better than any cache. */
  authorize(action: TableAction, table: Table): void {
    const { access } = this.env;
    if (!access.allows(action, table)) throw access.refusal?.(action, table) ?? errors.notPermitted(action, table.name);
    this.uses.push({ action, name: table.name });
  }

  authorizeCall(routine: QualifiedName): void {
    const { access } = this.env;
    if (!access.allowsCall(routine))
      throw access.callRefusal?.(routine) ?? errors.notPermitted('execute', routine.name);
    this.callsFunctions = true;
    this.uses.push({ action: 'execute', name: routine.name });
  }

  /** A use of a table's rows. */
  use(action: TableAction, table: Table, source: Source = { kind: 'table', table }): Relation {
    this.authorize(action, table);
    return this.relation(table.name, source, table.columns, table);
  }

  /** The relation lacks the columns that are hidden from `use`, so no name can find them. */
  relation(
    name: string,
    source: Source,
    all: ReadonlyMap<string, Attribute>,
    table?: Table,
    use: ColumnUse = 'read',
  ): Relation {
    const attributes =
      table && this.env.access.allowsColumn
        ? new Map([...all].filter(([column]) => this.allowsColumn(use, table, column)))
        : all;
    const relation = new Relation(this.alias(), name, source, attributes, table);
    this.conceals ||= relation.partial;
    this.relations.push(relation);
    return relation;
  }
}
