/** What a template can refer to. None of them is a value: the compiler decides what each becomes. */
export type Hole =
  | { readonly kind: 'column' | 'schema' }
  | { readonly kind: 'operand'; readonly index: number }
  | { readonly kind: 'integer'; readonly value: number };

interface Template {
  readonly kind: 'template';
  readonly strings: TemplateStringsArray;
  readonly parts: readonly Fragment[];
}

/** A piece of SQL that can be put into a `sql` template, and cannot be read or made from a string. */
export class Fragment {
  readonly #content: Hole | Template;

  constructor(content: Hole | Template) {
    this.#content = content;
  }

  static render<Output>(
    fragment: Fragment,
    hole: (hole: Hole) => Output,
    template: (strings: TemplateStringsArray, parts: Output[]) => Output,
  ): Output {
    const content = fragment.#content;
    if (content.kind !== 'template') return hole(content);
    const parts = content.parts.map((part) => Fragment.render(part, hole, template));
    return template(content.strings, parts);
  }
}

/** The only way for a plugin to write SQL: a template literal whose holes are fragments. */
export function sql(strings: TemplateStringsArray, ...parts: Fragment[]): Fragment {
  if (!Array.isArray(strings.raw) || !Object.isFrozen(strings)) throw new TypeError('Use sql as a template tag');
  if (!parts.every((part) => part instanceof Fragment)) {
    throw new TypeError('A hole of a sql template takes an operand, the column, the schema or another template');
  }
  return new Fragment({ kind: 'template', strings, parts });
}

/** A whole number that follows from the column's type, such as its SRID. */
export function integer(value: number): Fragment {
  if (!Number.isSafeInteger(value)) throw new TypeError('integer takes a whole number');
  return new Fragment({ kind: 'integer', value });
}
