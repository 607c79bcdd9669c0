import type { TestProject } from '../../../support';

/** Posts bytes exactly as given. `parameters` follows the media type in the Content-Type. */
export function upload(project: TestProject, path: string, body: string | Buffer, parameters = '', type = 'text/csv') {
  return project.service
    .post(`/rest/v1/${path}`)
    .set('Content-Type', type + parameters)
    .set('Prefer', 'return=representation')
    .serialize((bytes: unknown) => bytes as string)
    .send(Buffer.from(body));
}
