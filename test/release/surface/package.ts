import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Test } from '@nestjs/testing';
import ts from 'typescript';
import { RowgateModule } from '../../../src/index';
import { ADMIN_TOKEN, ROOT } from '../../support';

const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')) as {
  bin: Record<string, string>;
  exports: Record<string, string | { types: string }>;
};

const specifierOf = (subpath: string) => `rowgate${subpath.slice(1)}`;

const MODULES = Object.entries(manifest.exports).flatMap(([subpath, target]) =>
  typeof target === 'string' ? [] : [{ specifier: specifierOf(subpath), types: join(ROOT, target.types) }],
);

export const entryPoints = () => [
  ...Object.keys(manifest.bin).map((name) => `bin ${name}`),
  ...Object.keys(manifest.exports).map((subpath) => `import ${specifierOf(subpath)}`),
];

/** In a process of its own, so that Node finds the build through `exports`, as it does for a dependent package. */
export function exportedValues() {
  return MODULES.flatMap(({ specifier }) => {
    const script = `Object.entries(require('${specifier}')).filter(([, value]) => value).map(([name]) => name).join()`;
    const names = execFileSync(process.execPath, ['--print', script], { cwd: ROOT, encoding: 'utf8' });
    return names
      .trim()
      .split(',')
      .map((name) => `${specifier} ${name}`);
  });
}

/** What the built declarations offer to a program in TypeScript. */
export function readDeclarations() {
  const program = ts.createProgram(
    MODULES.map(({ types }) => types),
    { module: ts.ModuleKind.NodeNext, lib: ['lib.es2023.d.ts'], types: [], strict: true },
  );
  const checker = program.getTypeChecker();
  const exported = MODULES.flatMap(({ specifier, types }) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(types)!)!).map((symbol) => ({
      name: `${specifier} ${symbol.name}`,
      target: symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol,
    })),
  ).filter(({ target }) => target.declarations);

  const optionsSymbol = exported.find(({ name }) => name === 'rowgate RowgateOptions')?.target;
  const options = optionsSymbol ? checker.getDeclaredTypeOfSymbol(optionsSymbol).getProperties() : [];
  const typeOf = (name: string) =>
    options.filter((option) => option.name === name).map((one) => checker.getTypeOfSymbol(one).getNonNullableType());
  const literalsOf = (type: ts.Type) =>
    (type.isUnion() ? type.types : [type]).flatMap((one) => (one.isStringLiteral() ? [one.value] : []));

  return {
    names: exported.map(({ name }) => name),
    optionNames: options.map(({ name }) => name),
    optionDetails: [
      ...options.filter(({ flags }) => flags & ts.SymbolFlags.Optional).map(({ name }) => `${name} is optional`),
      ...options.flatMap(({ name }) =>
        typeOf(name)
          .flatMap((type) => literalsOf(checker.isArrayType(type) ? type.getNumberIndexType()! : type))
          .map((choice) => `${name} takes ${choice}`),
      ),
      ...typeOf('singleDatabase')
        .flatMap((type) => type.getProperties())
        .map(({ name }) => `singleDatabase.${name}`),
    ],
  };
}

/** Compiling checks the options, and connects to nothing. */
async function moduleTakes(names: string[]) {
  const unset = Object.fromEntries(names.map((name) => [name, undefined]));
  const options = { ...unset, databaseUrl: process.env.TEST_DATABASE_URL!, adminToken: ADMIN_TOKEN };
  const compiled = Test.createTestingModule({ imports: [RowgateModule.forRoot(options)] }).compile();
  return compiled.then(() => true).catch(() => false);
}

/** Those of the declared options that the module lets in at run time. */
export async function acceptedOptions(names: string[]) {
  if (await moduleTakes(names)) return names;
  const taken = await Promise.all(names.map((name) => moduleTakes([name])));
  return names.filter((_name, index) => taken[index]);
}

export const moduleMethods = () =>
  ['forRoot', 'forRootAsync'].filter((name) => name in RowgateModule).map((name) => `RowgateModule.${name}()`);
