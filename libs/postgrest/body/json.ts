import { errors } from '@rowgate/errors';

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    if (text.trim() === '') throw errors.invalidBody('The body is empty, and JSON was expected');
    throw errors.invalidBody(`The body is not valid JSON: ${(error as SyntaxError).message}`);
  }
}
