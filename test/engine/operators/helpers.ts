import type { Case, Client } from '../../features/rest/modes';

/** The path climbs out of a project's `/rest/v1`, so that it suits both modes. */
export const query = (document: object, expected: unknown): Case => [
  'POST /../../rest/v1/_query',
  expected,
  { send: document },
];

export async function expectIndex(client: Client, request: string, index: string) {
  const { body } = await client(request, { accept: 'application/vnd.pgrst.plan+json' });
  expect(JSON.stringify(body)).toContain(`"Index Name":"${index}"`);
}
