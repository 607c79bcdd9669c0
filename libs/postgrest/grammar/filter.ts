import {
  type Condition,
  type Field,
  type Operator,
  OPERATORS,
  QUANTIFIABLE_OPERATORS,
  type Quantifier,
  type QueryLimits,
  type SearchSyntax,
  type Truth,
  type Values,
} from '@rowgate/ast';
import { errors } from '@rowgate/errors';
import { readFieldOrAggregate } from './aggregate';
import { readField, readName } from './field';
import { PluginParser } from './plugins';
import { Scanner } from './scanner';

const SEARCHES = new Map<string, SearchSyntax>([
  ['fts', 'tsquery'],
  ['plfts', 'plain'],
  ['phfts', 'phrase'],
  ['wfts', 'websearch'],
]);
const QUANTIFIABLE: ReadonlySet<string> = new Set(QUANTIFIABLE_OPERATORS);
export const OPERATOR_NAMES: readonly string[] = [...OPERATORS, ...SEARCHES.keys(), 'in', 'is'];

const OPERATOR = new RegExp(`(?:${OPERATOR_NAMES.join('|')})(?=[.(])`, 'y');
const QUANTIFIER = /any|all/y;
const TRUTH = /not_null|null|true|false|unknown/iy;
const WHOLE_TRUTH = new RegExp(`^(?:${TRUTH.source})$`, 'i');
const FILTER_START = new RegExp(
  String.raw`^(?:not\.)?(?:(?:${[...OPERATORS, ...SEARCHES.keys()].join('|')})(?:\([^)]*\))?\.|in\.\s*\(|is\.)`,
);
const GROUP_START = /(?:not\.)?(?:and|or)\s*(?=\()/y;
/** An escaped quote outside quotes ends the match, or every member of a tree could scan to the end of the text. */
const BRACED = /\{(?:"(?:[^"\\]|\\.)*"|\\[^{}"]|[^{}"\\])*\}(?=\s*[,)])/sy;
const UNTIL_SEPARATOR = /[^,)]*/y;
const AT_SEPARATOR = /\s*(?=[,)])/y;

/** In a function call by GET, this tells a filter from an argument. */
export function looksLikeFilter(value: string): boolean {
  const start = FILTER_START.exec(value)?.[0];
  return start !== undefined && (!start.endsWith('is.') || WHOLE_TRUTH.test(value.slice(start.length)));
}

function negate(negated: boolean, condition: Condition): Condition {
  return negated ? { kind: 'not', condition } : condition;
}

/** A value among others: in quotes, or else up to the next comma or closing parenthesis. */
function readElement(scanner: Scanner): string {
  const start = scanner.position;
  const quoted = scanner.quoted();
  if (quoted !== undefined && scanner.match(AT_SEPARATOR) !== undefined) return quoted;
  scanner.position = start;
  return scanner.match(UNTIL_SEPARATOR) ?? '';
}

function readList(scanner: Scanner): string[] {
  scanner.skipSpaces();
  scanner.expect('(');
  scanner.skipSpaces();
  const items: string[] = [];
  if (scanner.take(')')) return items;
  do items.push(readElement(scanner));
  while (scanner.take(','));
  scanner.expect(')', 'a comma or ")"');
  return items;
}

const readRest = (scanner: Scanner): string => scanner.rest();
const readNested = (scanner: Scanner): string => scanner.match(BRACED) ?? readElement(scanner);

/** Reads the filters and logic trees of one request, and counts them against its limits. */
export class FilterParser {
  private conditions = 0;

  constructor(
    private readonly values: Values,
    private readonly limits: QueryLimits,
    private readonly plugins = new PluginParser(values),
  ) {}

  /** The value of `column=not.eq.1`. */
  parseFilter(parameter: string, field: Field, text: string): Condition {
    const scanner = new Scanner(parameter, text);
    const condition = this.test(scanner, field, readRest);
    scanner.skipSpaces();
    scanner.end('the end (a value with a comma or a parenthesis goes in double quotes)');
    return condition;
  }

  /** The value of `or=(a.eq.1,and(b.gt.2,c.is.null))`. */
  parseLogic(parameter: string, kind: 'and' | 'or', negated: boolean, text: string): Condition {
    const scanner = new Scanner(parameter, text);
    const condition = this.group(scanner, kind, 1, readField);
    scanner.endAfterGroup('the end');
    return negate(negated, condition);
  }

  /** The value of `having=(total.gt.5,count().gte.2)`. */
  parseHaving(parameter: string, text: string): Condition {
    const scanner = new Scanner(parameter, text);
    const condition = this.group(scanner, 'and', 1, readFieldOrAggregate);
    scanner.end();
    return condition;
  }

  private group(scanner: Scanner, kind: 'and' | 'or', depth: number, readSubject: typeof readField): Condition {
    if (depth > this.limits.logicDepth) throw errors.tooComplex('levels of logic nesting', this.limits.logicDepth);
    scanner.skipSpaces();
    scanner.expect('(');
    const conditions = scanner.list(() => this.member(scanner, depth, readSubject));
    scanner.expect(')', 'a comma or ")"');
    return { kind, conditions };
  }

  private member(scanner: Scanner, depth: number, readSubject: typeof readField): Condition {
    const opening = scanner.match(GROUP_START);
    if (opening !== undefined) {
      return negate(
        opening.startsWith('not'),
        this.group(scanner, opening.includes('and') ? 'and' : 'or', depth + 1, readSubject),
      );
    }
    const field = readSubject(scanner);
    scanner.expect('.', '"." and an operator');
    return this.test(scanner, field, readNested);
  }

  private test(scanner: Scanner, field: Field, readValue: (scanner: Scanner) => string): Condition {
    if (++this.conditions > this.limits.conditions) throw errors.tooComplex('conditions', this.limits.conditions);
    const negated = scanner.take('not.');
    const operator = scanner.match(OPERATOR);
    if (operator === undefined) {
      const added = this.plugins.test(scanner, field, readValue === readNested);
      if (added) return negate(negated, added);
      return scanner.fail(`an operator and a dot (${[...OPERATOR_NAMES, ...this.plugins.operatorNames].join(', ')})`);
    }

    const syntax = SEARCHES.get(operator);
    let language: string | undefined;
    let quantifier: Quantifier | undefined;
    if ((syntax !== undefined || QUANTIFIABLE.has(operator)) && scanner.take('(')) {
      if (syntax) language = readName(scanner, 'a search language');
      else quantifier = (scanner.match(QUANTIFIER) ?? scanner.fail('"any" or "all"')) as Quantifier;
      scanner.expect(')');
    }
    scanner.expect('.');

    if (operator === 'is') {
      const truth = scanner.match(TRUTH)?.toLowerCase() ?? scanner.fail('null, not_null, true, false or unknown');
      const notNull = truth === 'not_null';
      return negate(negated !== notNull, { kind: 'is', field, truth: notNull ? 'null' : (truth as Truth) });
    }
    if (operator === 'in') {
      const value = this.values.addArray(readList(scanner));
      return negate(negated, { kind: 'compare', field, operator: 'eq', quantifier: 'any', value });
    }

    const text = readValue(scanner);
    const value = this.values.add(operator.endsWith('like') ? text.replaceAll('*', '%') : text);
    if (syntax) return negate(negated, { kind: 'search', field, syntax, language, value });
    return negate(negated, { kind: 'compare', field, operator: operator as Operator, quantifier, value });
  }
}
