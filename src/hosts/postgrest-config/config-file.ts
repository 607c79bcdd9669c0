import { dirname, resolve } from 'node:path';
import { type Environment, StartupError } from '@platform/config';
import { lineAt, readText } from './text-file';

const MAX_IMPORT_DEPTH = 10;
const BLANK = /(?:\s|#.*)*/y;
const NAME = /\p{L}[\p{L}\p{N}_.-]*/uy;
const STRING = /"(?:[^"\\]|\\[^])*"/y;
const BARE_VALUE = /(?:true|false|on|off|[+-]?\d+(?:\.\d+)?)(?=[\s#}]|$)/iy;
const END_OF_LINE = /[^\S\n]*(?=[\n#}]|$)/y;
const SUBSTITUTION = /\\(u[\da-fA-F]{4}|[^])|\$(\$|\([^)]*\))?/g;
const ESCAPES: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t', '\\': '\\', '"': '"' };

export type Assignment = readonly [name: string, value: string];

/** Reads `name = value` lines, `group { ... }` blocks and `import "file"`, in the order that they stand in. */
export function readConfigFile(path: string, env: Environment): Assignment[] {
  const assignments: Assignment[] = [];
  new ConfigFileReader(path, env, assignments, 0).readAll('');
  return assignments;
}

class ConfigFileReader {
  private readonly text: string;
  private offset = 0;

  constructor(
    private readonly path: string,
    private readonly env: Environment,
    private readonly assignments: Assignment[],
    private readonly importDepth: number,
  ) {
    this.text = readText(path);
  }

  readAll(prefix: string): void {
    this.readEntries(prefix);
    if (this.offset < this.text.length) this.fail('write name = "value", or start the line with #');
  }

  private readEntries(prefix: string): void {
    for (let name = this.next(NAME); name !== undefined; name = this.next(NAME)) {
      if (name === 'import') {
        this.readImport(prefix);
      } else if (this.take(/\s*\{/y) !== undefined) {
        this.readEntries(`${prefix}${name}.`);
        if (this.next(/\}/y) === undefined) this.fail(`the group ${name} needs its closing }`);
      } else {
        if (this.take(/\s*=/y) === undefined) this.fail(`${name} needs = and a value`);
        this.assignments.push([prefix + name, this.readValue(name)]);
      }
    }
  }

  private readImport(prefix: string): void {
    const path = resolve(dirname(this.path), this.readValue('import'));
    if (this.importDepth >= MAX_IMPORT_DEPTH) this.fail('the imports go round in a circle');
    new ConfigFileReader(path, this.env, this.assignments, this.importDepth + 1).readAll(prefix);
  }

  private readValue(name: string): string {
    const start = this.offset;
    const text = this.next(STRING) ?? this.take(BARE_VALUE);
    if (text === undefined || this.take(END_OF_LINE) === undefined) {
      this.offset = start;
      this.fail(`${name} needs one value: text in straight double quotes, a plain number, true or false`);
    }
    return text.startsWith('"') ? this.expand(text.slice(1, -1), name) : text;
  }

  private expand(text: string, name: string): string {
    return text.replace(SUBSTITUTION, (_match, escape: string | undefined, dollar: string | undefined) => {
      if (escape?.length === 5) return String.fromCharCode(parseInt(escape.slice(1), 16));
      if (escape !== undefined) return ESCAPES[escape] ?? this.fail(`write \\\\ for a backslash in ${name}`);
      if (dollar === undefined) this.fail(`write $$ for a dollar sign in ${name}`);
      if (dollar === '$') return dollar;
      const variable = dollar.slice(1, -1);
      const value = this.assignments.findLast(([earlier]) => earlier === variable)?.[1] ?? this.env[variable];
      return value ?? this.fail(`${name} uses $(${variable}), which is not set`);
    });
  }

  private next(pattern: RegExp): string | undefined {
    this.take(BLANK);
    return this.take(pattern);
  }

  private take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.offset;
    const text = pattern.exec(this.text)?.[0];
    this.offset += text?.length ?? 0;
    return text;
  }

  private fail(fault: string): never {
    throw new StartupError(`${this.path}, line ${lineAt(this.text, this.offset)}: ${fault}`);
  }
}
