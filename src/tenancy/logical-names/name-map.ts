import type { Node, RangeVar } from 'libpg-query';
import { EXTENSIONS_SCHEMA, physicalSchema, type ProjectRecord } from '@tenancy/control';
import { type Standard, STANDARD_SCHEMAS, standardFor } from '@tenancy/project-schemas';
import { partsOf } from './tree';

/** An object that is not the project's, in a schema that a migration may name. */
export interface SharedObject {
  readonly isRelation: boolean;
  readonly ofExtension: boolean;
}

/** What a database holds, as far as the names of one project depend on it. Objects are keyed `schema.name`. */
export interface DatabaseNames {
  /** By their logical names, as are the objects. */
  readonly ownSchemas: readonly string[];
  readonly ownObjects: readonly string[];
  readonly otherSchemas: ReadonlySet<string>;
  /** Only those that the project's roles could use. */
  readonly shared: ReadonlyMap<string, SharedObject>;
  /** For each function of the project or an extension that takes a `regclass`, the positions of those parameters. */
  readonly nameParameters: readonly (readonly [name: string, position: number])[];
  readonly roles: ReadonlySet<string>;
  readonly availableExtensions: ReadonlySet<string>;
}

export interface Use {
  readonly isRelation: boolean;
  /** It is in a function's body or another string, where `public` has always been free to mean the database's own. */
  readonly isQuoted: boolean;
}

/** These never become further schemas. */
const RESERVED = /^(extensions|information_schema|rowgate(_.*)?|pg_.*|proj_.*)$/s;

const relationName = ({ schemaname = 'public', relname }: RangeVar = {}): string[] => [schemaname, relname ?? ''];

function createdName(node: Node): string[] {
  if ('CreateStmt' in node) return relationName(node.CreateStmt.relation);
  if ('ViewStmt' in node) return relationName(node.ViewStmt.view);
  if ('CreateSeqStmt' in node) return relationName(node.CreateSeqStmt.sequence);
  if ('CreateTableAsStmt' in node) return relationName(node.CreateTableAsStmt.into?.rel);
  if ('CompositeTypeStmt' in node) return relationName(node.CompositeTypeStmt.typevar);
  if ('CreateFunctionStmt' in node) return partsOf(node.CreateFunctionStmt.funcname);
  if ('CreateEnumStmt' in node) return partsOf(node.CreateEnumStmt.typeName);
  if ('CreateRangeStmt' in node) return partsOf(node.CreateRangeStmt.typeName);
  if ('CreateDomainStmt' in node) return partsOf(node.CreateDomainStmt.domainname);
  if ('DefineStmt' in node) return partsOf(node.DefineStmt.defnames);
  return 'RenameStmt' in node && node.RenameStmt.renameType === 'OBJECT_TABLE'
    ? [node.RenameStmt.relation?.schemaname ?? 'public', node.RenameStmt.newname ?? '']
    : [];
}

/** Says what the names of a migration, which is written for an ordinary database, mean in one project. */
export class NameMap {
  /** What the names that were mapped count on. Whoever creates it clears this. */
  readonly needs = new Set<Standard>();
  private readonly schemas = new Set(['public', 'auth', 'realtime']);
  private readonly objects = new Set<string>();
  private readonly notedParameters: [name: string, position: number][] = [];

  constructor(
    readonly project: ProjectRecord,
    public database: DatabaseNames,
  ) {
    for (const schema of database.ownSchemas) this.schemas.add(schema);
    for (const object of database.ownObjects) this.objects.add(object);
  }

  get ownSchemas(): ReadonlySet<string> {
    return this.schemas;
  }

  /** Takes in what a statement creates, which a function before it may name already. */
  note(node: Node): void {
    if ('CreateSchemaStmt' in node) this.noteSchema(node.CreateSchemaStmt.schemaname);
    if ('RenameStmt' in node && node.RenameStmt.renameType === 'OBJECT_SCHEMA')
      this.noteSchema(node.RenameStmt.newname);
    const [name, schema = 'public'] = createdName(node).reverse();
    if (name !== undefined && !this.isSharedFunction(schema, name)) this.objects.add(`${schema}.${name}`);
    const parameters = 'CreateFunctionStmt' in node ? (node.CreateFunctionStmt.parameters ?? []) : [];
    for (const [position, parameter] of parameters.entries()) {
      const type = 'FunctionParameter' in parameter ? partsOf(parameter.FunctionParameter.argType?.names) : [];
      if (type.at(-1) === 'regclass') this.notedParameters.push([name ?? '', position]);
    }
  }

  nameParameters(functionName: string): number[] {
    const all = [...this.database.nameParameters, ...this.notedParameters];
    return all.flatMap(([name, position]) => (name === functionName ? position : []));
  }

  /** Whether Supabase may have this in one of its services' schemas, where a project has only a few of its objects. */
  lacksService(schema: string, name: string): boolean {
    if (this.project.preset !== 'supabase' || !STANDARD_SCHEMAS.some((one) => one === schema)) return false;
    const key = `${schema}.${name}`;
    return !this.objects.has(key) && !this.database.shared.has(key) && !standardFor(schema, name)?.includes('.');
  }

  /** `auth.uid()` and its like. */
  isSharedFunction(schema: string, name: string): boolean {
    return schema === 'auth' && this.database.shared.get(`auth.${name}`)?.isRelation === false;
  }

  /** Undefined for a schema that is not the project's. */
  schema(logical: string, name?: string): string | undefined {
    if (!this.schemas.has(logical)) return undefined;
    const standard = standardFor(logical, name);
    if (standard) this.needs.add(standard);
    return physicalSchema(this.project.id, logical);
  }

  /** The schema of `logical.name`. Undefined leaves it as it is written. */
  qualifier(logical: string, name: string, use: Use): string | undefined {
    if (!this.schemas.has(logical)) return undefined;
    if (this.objects.has(`${logical}.${name}`)) return this.schema(logical);
    const isIn = (schema: string): SharedObject | undefined => {
      const object = this.database.shared.get(`${schema}.${name}`);
      return object?.isRelation || !use.isRelation ? object : undefined;
    };
    const namesake = isIn(logical);
    if (logical !== 'public') return namesake ? undefined : this.schema(logical, name);
    if (isIn(EXTENSIONS_SCHEMA)) return EXTENSIONS_SCHEMA;
    return namesake && (namesake.ofExtension || use.isQuoted) ? undefined : this.schema(logical);
  }

  /** Whether a string could be, or hold, the name of something in one of the project's schemas. */
  isMentionedIn(text: string): boolean {
    const listed = /^\{.*\}$/s.test(text) ? text.slice(1, -1).split(',') : [text];
    if (listed.some((name) => this.schemas.has(name.replaceAll('"', '').trim()))) return true;
    return [...text.matchAll(/(?<![\w$."])(?:"([^"]+)"|([\w$]+))\s*\.(\w*)/g)].some(
      ([, quoted, bare = '', name = '']) => {
        const schema = quoted ?? bare.toLowerCase();
        return this.schemas.has(schema) && !this.isSharedFunction(schema, name);
      },
    );
  }

  private noteSchema(name: string | undefined): void {
    if (name !== undefined && !RESERVED.test(name)) this.schemas.add(name);
  }
}
