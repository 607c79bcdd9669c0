import { z } from 'zod';

// Each message completes the sentence "VARIABLE ...". None repeats the value, which may be a secret.

export function integer(min: number, max: number): z.ZodType<number, string> {
  return z
    .string()
    .refine(
      (text) => /^\d+$/.test(text) && Number(text) >= min && Number(text) <= max,
      `must be a whole number from ${min} to ${max}`,
    )
    .transform(Number);
}

export function flag(): z.ZodType<boolean, string> {
  return z.stringbool({ error: 'must be true or false' });
}

export function oneOf<const Choice extends string>(...choices: Choice[]): z.ZodType<Choice, string> {
  return z
    .string()
    .toLowerCase()
    .pipe(z.enum(choices, { error: `must be one of ${choices.join(', ')}` }));
}

/** A bearer token: it has to survive an HTTP header. */
export function token(minLength: number): z.ZodType<string, string> {
  return z
    .string()
    .min(minLength, `must have at least ${minLength} characters`)
    .regex(/^[\x21-\x7e]*$/, 'must be printable ASCII with no spaces');
}

export function hostname(): z.ZodType<string, string> {
  return z.union([z.ipv4(), z.ipv6(), z.hostname()], { error: 'must be an IP address or a host name, with no port' });
}

/** Text that `check` accepts. Its error's message is shown, so it must not quote the text. */
export function checkedBy(check: (text: string) => unknown): z.ZodType<string, string> {
  return z.string().superRefine((text, context) => {
    try {
      check(text);
    } catch (error) {
      context.addIssue(error instanceof Error ? error.message : 'is not valid');
    }
  });
}

/** Written as browsers send them, since they are compared as text. */
export function origins(): z.ZodType<readonly string[], string> {
  return z
    .string()
    .transform((text) => text.split(',').map((origin) => origin.trim()))
    .refine(
      (list) => list.every((origin) => /^[a-z][a-z\d+.-]*:\/\/[a-z\d.:[\]_-]+$/.test(origin)),
      'must be origins such as https://app.example.com, in lower case, with commas between and no path or wildcard',
    );
}
