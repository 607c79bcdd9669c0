/** Thrown by a `changeset` hook to refuse a row. The answer is a 422 that names each field and its faults. */
export class InvalidFields extends Error {
  override readonly name = 'InvalidFields';
  readonly fields: Readonly<Record<string, readonly string[]>>;

  constructor(fields: Readonly<Record<string, string | readonly string[]>>) {
    super(`Invalid fields: ${Object.keys(fields).join(', ')}`);
    this.fields = Object.fromEntries(Object.entries(fields).map(([field, faults]) => [field, [faults].flat()]));
  }
}
