import type { Table } from '@rowgate/catalog';
import type { Access } from '@rowgate/compiler';
import { errors } from '@rowgate/errors';
import type { DeclaredResource } from '@rowgate/hooks';

type Named = Pick<Table, 'name'>;

/** What a host's declarations leave to any caller, before a hook has run. Undefined when they narrow nothing. */
export function declaredAccess(
  resources: ReadonlyMap<string, DeclaredResource>,
  exclusive = false,
): Access | undefined {
  const isDeclared = ({ name }: Named): boolean => resources.has(name);
  const isScoped = ({ name }: Named): boolean => resources.get(name)?.hooks.scope !== undefined;
  if (exclusive) return { id: 'resources', allows: (_, table) => isDeclared(table), allowsCall: isDeclared, isScoped };
  if (![...resources.values()].some(isScoped)) return undefined;

  // Hooks do not reach views.
  const evadesScope = (table: Table): boolean =>
    !isDeclared(table) && table.dependsOn.length === 0 && table.overlaps.some(isScoped);
  return {
    id: 'hooks',
    allows: (_, table) => !evadesScope(table),
    allowsCall: () => true,
    refusal: (_, table) => (evadesScope(table) ? errors.sharesScopedRows(table.name) : undefined),
    isScoped,
  };
}
