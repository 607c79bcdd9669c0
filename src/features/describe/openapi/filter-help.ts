import type { OperatorDefinition, OperatorRegistry } from '@rowgate/operators';
import { OPERATOR_NAMES } from '@rowgate/postgrest';
import { PARAMETERS } from './components';
import type { Parameter } from './openapi-model';

function filterForm({ name, operands: [first, ...others] }: OperatorDefinition): string {
  return `${name}${others.length > 0 ? `(${others.map((one) => one.name).join(',')})` : ''}.${first.name}`;
}

const distanceForm = ({ name, operands }: OperatorDefinition): string => `column.${name}(${operands[0].name})`;

function explained({ plugins }: OperatorRegistry, kind: 'operators' | 'distances'): string {
  const form = kind === 'operators' ? filterForm : distanceForm;
  return plugins
    .flatMap(({ extension, [kind]: definitions = [] }) =>
      definitions.map((one) => `- \`${form(one)}\`: ${one.description}${extension ? ` (needs ${extension})` : ''}`),
    )
    .join('\n');
}

/** Every table repeats this, so it only names the operators. */
export function filterHelp({ operatorNames }: OperatorRegistry): string {
  return (
    'A filter is an operator, a dot and a value: eq.5, gte.2025-01-01, like.A*, in.(1,2,3), is.null. ' +
    `A leading not. negates it. The operators are ${[...OPERATOR_NAMES, ...operatorNames].join(', ')}.`
  );
}

/** The shared parameters, with what the plugins add to them. */
export function sharedParameters(registry: OperatorRegistry): Record<string, Parameter> {
  const extend = (parameter: Parameter, lead: string, kind: 'operators' | 'distances'): Parameter => ({
    ...parameter,
    description: `${parameter.description ?? ''} ${lead}\n\n${explained(registry, kind)}`,
  });
  return {
    ...PARAMETERS,
    or: extend(PARAMETERS.or, 'Plugins add these operators, here and to the filter of a column:', 'operators'),
    order: extend(PARAMETERS.order, 'These distances put the nearest row first:', 'distances'),
  };
}
