import { type DynamicModule, Global, Module } from '@nestjs/common';
import { AGGREGATES } from '@rowgate/ast';
import { FIELD_OPERATORS } from '@rowgate/json-query';
import { type OperatorPlugin, OperatorRegistry, SHIPPED_PLUGINS } from '@rowgate/operators';
import { OPERATOR_NAMES } from '@rowgate/postgrest';

const KEYWORDS = ['and', 'or', 'not', 'filter', 'asc', 'desc', 'nullsfirst', 'nullslast'];
const RESERVED = [...OPERATOR_NAMES, ...FIELD_OPERATORS.keys(), ...AGGREGATES, ...KEYWORDS];

/** Provides the application's `OperatorRegistry`: the shipped plugins, and its own. */
@Global()
@Module({})
export class OperatorsModule {
  static register(plugins: readonly OperatorPlugin[] = []): DynamicModule {
    const registry = new OperatorRegistry([...SHIPPED_PLUGINS, ...plugins], RESERVED);
    return {
      module: OperatorsModule,
      providers: [{ provide: OperatorRegistry, useValue: registry }],
      exports: [OperatorRegistry],
    };
  }
}
