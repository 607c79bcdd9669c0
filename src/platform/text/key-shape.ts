const KEY_SHAPE = /^rg_[a-z]+_[0-9a-f]{48}$/;

/** Whether text looks like an API key, and so must not be logged or taken for a token. */
export function hasKeyShape(text: string): boolean {
  return KEY_SHAPE.test(text);
}
