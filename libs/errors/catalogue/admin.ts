import { ApiError, defineError } from '../api-error';

export const projectNotFound = defineError(
  { code: 'RG401', status: 404, meaning: 'No project has this id.' },
  (id: string) => ({ message: `There is no project "${id}"` }),
);

export const projectExists = defineError(
  { code: 'RG402', status: 409, meaning: 'A project, or the schema that it would get, already exists.' },
  (id: string) => ({
    message: `The project "${id}", or a schema named "proj_${id}", already exists`,
    hint: 'Choose another id, or leave it out to have one generated.',
  }),
);

export const deletionUnconfirmed = defineError(
  { code: 'RG403', status: 400, meaning: 'Deleting a project needs its id repeated in `confirm`.' },
  (id: string) => ({
    message: `Deleting the project "${id}" destroys its data and must be confirmed`,
    hint: `Add ?confirm=${id} to the request.`,
  }),
);

export const deletionReachesOutside = defineError(
  { code: 'RG404', status: 409, meaning: 'Objects outside the project would be dropped with it.' },
  (id: string, objects: readonly string[]) => ({
    message: `Deleting the project "${id}" would also drop objects outside its schema`,
    details: objects,
    hint: 'Drop those objects, or remove what ties them to the project, then delete it again.',
  }),
);

export const signingKeyShared = defineError(
  { code: 'RG405', status: 409, meaning: "Another project would accept this project's user tokens." },
  () => ({
    message: 'Another project trusts the same signing key, and one token could sign a user in to both',
    hint: 'Give both projects a jwt.audience, each its own, or require one claim with different values in jwt.claims.',
  }),
);

export const keyNotFound = defineError(
  { code: 'RG406', status: 404, meaning: 'The project has no key with this id.' },
  (projectId: string, keyId: string) => ({ message: `The project "${projectId}" has no key "${keyId}"` }),
);

export const keyTakesNoPermissions = defineError(
  { code: 'RG407', status: 400, meaning: 'Only a custom key has a permission map.' },
  (role: string) => ({
    message: `A key with the role "${role}" cannot have permissions`,
    hint: 'Create a key with the role "custom".',
  }),
);

export const cannotSignTokens = defineError(
  { code: 'RG408', status: 409, meaning: 'Rowgate can sign a token only for a project with a `jwt.secret`.' },
  (id: string) => ({
    message: `The project "${id}" has no jwt.secret to sign a token with`,
    hint: `Get a token from its identity provider, or run: rowgate project update ${id} --jwt-secret SECRET`,
  }),
);

export const databaseUnfit = defineError(
  { code: 'RG420', status: 400, meaning: 'The database that `databaseUrl` names cannot hold the project.' },
  (problems: readonly string[]) => ({
    message: `The databaseUrl cannot be used: ${problems.join(' ')}`,
    details: problems,
    hint: 'It must name a running database, and a user with the rights that DATABASE_URL needs.',
  }),
);

export const projectUnfinished = defineError(
  {
    code: 'RG421',
    status: 409,
    meaning: 'The creation or deletion of a project in another database has not finished.',
  },
  (id: string, state: string) => ({
    message: `Rowgate has not finished ${state} the project "${id}"`,
    hint: 'If that request failed, send it again once the database is reachable.',
  }),
);

export const migrationNotFound = defineError(
  { code: 'RG410', status: 404, meaning: 'No migration of this name was applied to the project.' },
  (projectId: string, name: string) => ({ message: `The project "${projectId}" has no migration "${name}"` }),
);

export const migrationChanged = defineError(
  { code: 'RG411', status: 409, meaning: 'A migration of this name was applied with other text.' },
  (name: string) => ({
    message: `The migration "${name}" was already applied with different SQL`,
    hint: 'Restore its text, and put the change in a new migration.',
  }),
);

export const migrationRefused = defineError(
  { code: 'RG412', status: 400, meaning: 'A migration has a statement that cannot run in a project.' },
  (line: number, reason: string, hint: string) => ({ message: `Line ${line}: ${reason}`, details: { line }, hint }),
);

export const migrationBreaksIsolation = defineError(
  { code: 'RG413', status: 400, meaning: "A migration would weaken the project's isolation, and was undone." },
  (findings: readonly string[]) => ({
    message: `The migration was undone because it would weaken the project's isolation: ${findings.join('; ')}`,
    details: findings,
    hint:
      'Grant rights to anon, authenticated or PUBLIC, in statements that are written out ' +
      'and that name a schema as an ordinary database would, such as public.',
  }),
);

export const migrationEmpty = defineError(
  { code: 'RG414', status: 400, meaning: 'A migration has no text.' },
  (name: string) => ({
    message: `The migration "${name}" is empty`,
    hint: 'Write its SQL or delete it, since an applied migration cannot change. If it is meant to do nothing, say so in a comment.',
  }),
);

export const migrationPartChanged = defineError(
  { code: 'RG415', status: 409, meaning: 'The part of a migration that has been applied was sent with other text.' },
  (name: string, statements: number) => ({
    message: `The first ${statements} statements of the migration "${name}" were already applied with different SQL`,
    hint: 'Restore them, and change only the statements after them.',
  }),
);

export interface MigrationFailure {
  readonly sqlState: string;
  readonly message: string;
  /** Null when the failure belongs to no one statement, as with a deferred constraint. */
  readonly line: number | null;
  readonly detail?: string;
  readonly context?: string;
  readonly hint?: string;
}

/** PostgreSQL's own refusal of a migration, under its SQLSTATE. */
export function migrationFailed({ sqlState, message, line, detail, context, hint }: MigrationFailure): ApiError {
  return new ApiError(sqlState, 400, {
    message: line === null ? message : `Line ${line}: ${message}`,
    details: { line, detail, context },
    hint: hint ?? 'Nothing was applied. Correct the migration and send it again.',
  });
}
