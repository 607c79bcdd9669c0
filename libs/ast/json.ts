/** A number as it was written, since a JavaScript number would lose digits. */
export class JsonNumber {
  constructor(readonly digits: string) {}
}

/** Valid JSON that is left as text, because it only passes through to PostgreSQL and may be large. */
export class JsonSource {
  constructor(readonly text: string) {}
}

/** Parsed JSON. Objects are maps, so that every key is only data and keeps its place. */
export type Json = null | boolean | string | JsonNumber | JsonSource | Json[] | Map<string, Json>;

/** A value from a JSON document. Its text for PostgreSQL depends on a type that only the planner knows. */
export interface JsonValue {
  readonly json: Json;
  /** Where the document has it, for errors. */
  readonly path: string;
  /** Its JSON text, where that is at hand. */
  readonly text?: string;
}

export function jsonText(json: Json): string {
  if (json instanceof JsonNumber) return json.digits;
  if (json instanceof JsonSource) return json.text;
  if (Array.isArray(json)) return `[${json.map(jsonText).join(',')}]`;
  if (!(json instanceof Map)) return JSON.stringify(json);
  return `{${[...json].map(([key, value]) => `${JSON.stringify(key)}:${jsonText(value)}`).join(',')}}`;
}
