import type { IncomingMessage } from 'node:http';
import { type INestApplicationContext, Injectable } from '@nestjs/common';
import { jsonText } from '@rowgate/ast';
import { errors } from '@rowgate/errors';
import { fromPlain, type Row, toPlain } from '@rowgate/hooks';
import { readAnswer } from '@rowgate/json-query';
import { pace, type Paced } from '@rowgate/parsing';
import type { z } from 'zod';
import { validate } from '@platform/http';
import { ByteBudget, Holding } from '@platform/memory';
import { hasUnstorableText } from '@engine/auth';
import { CallerResolver, limitsOf } from '@engine/caller';
import { Engine, type Planner, type Work } from '@engine/query';
import { type MigrationOutcome, MigrationsService, newMigration } from '@tenancy/migrations';
import { type CreatedProject, newProject, ProjectsService } from '@tenancy/projects';
import { resultTask, transactionTask } from '@features/json-query';
import { Mount } from './mount';

/** Whom a query runs as. With neither `user` nor `service`, it is an anonymous caller. */
export interface RunAs {
  /** The project's id. A single database has none. */
  readonly project?: string;
  /** The claims that a user's token would carry, such as `sub`. Your code vouches for them. */
  readonly user?: Readonly<Record<string, unknown>>;
  /** Gives the rights of a service key. With a `user` beside it, the user's rights count, as over HTTP. */
  readonly service?: boolean;
  /** Stops a read. A write goes on. */
  readonly signal?: AbortSignal;
  /** What hooks get as their `request`. */
  readonly request?: IncomingMessage;
}

export interface QueryResult<Data = Row[]> {
  /** Null when no rows were asked for. A number that JavaScript would respell is an `ExactNumber`. */
  readonly data: Data;
  /** The rows that a write touched, or a read's total when `$meta.count` asks for it. */
  readonly count: number | null;
  /** Asks for the next page. */
  readonly cursor?: string;
}

export interface Truncation {
  /** The project's `maxRows` left rows out. */
  readonly truncated: boolean;
}

export type ProjectInput = z.input<typeof newProject>;

/** Rowgate for a host's own code, with no HTTP request. Policies, hooks and limits hold as on any route. */
@Injectable()
export class Rowgate {
  constructor(private readonly mount: Mount) {}

  /** Takes the body of `POST /admin/v1/projects`, and gives its answer, with the keys that are shown this once. */
  async createProject(project: ProjectInput): Promise<CreatedProject> {
    return (await this.controlPlane()).get(ProjectsService).create(validate(newProject, project));
  }

  /** Applies a migration, unless the project has it already. */
  async migrate(projectId: string, migration: z.input<typeof newMigration>): Promise<MigrationOutcome> {
    return (await this.controlPlane()).get(MigrationsService).apply(projectId, validate(newMigration, migration));
  }

  /** Runs a JSON query, as `POST /rest/v1/_query` takes it. */
  query<Data = Row[]>(as: RunAs, query: object): Promise<QueryResult<Data> & Truncation> {
    return this.run(as, '_query', resultTask, query);
  }

  /** Runs several, all or none, as `POST /rest/v1/_transaction` takes them. */
  transaction(as: RunAs, transaction: object): Promise<{ readonly results: QueryResult[] } & Truncation> {
    return this.run(as, '_transaction', transactionTask, transaction);
  }

  private async controlPlane(): Promise<INestApplicationContext> {
    if (this.mount.settings.config.singleDatabase) throw new TypeError('A single database has no projects');
    return this.mount.application();
  }

  private async run<Result>(
    { project, user, service, signal, request }: RunAs,
    route: string,
    task: (planner: Planner, text: string) => Paced<Work>,
    document: object,
  ): Promise<Result & Truncation> {
    const limits = limitsOf(this.mount.settings.config);
    // Strictly, since a member that is undefined would drop out of a condition and widen it.
    const text = jsonText(fromPlain(document, true));
    const size = Buffer.byteLength(text);
    if (size > limits.bodyBytes) throw errors.bodyTooLarge(limits.bodyBytes);

    const app = await this.mount.application();
    const actor = { projectId: project, claimsJson: user && claimsText(user), service };
    const caller = await app.get(CallerResolver).actFor(actor);
    // SQL can tell such a query by its path, and the response cache keeps its answer apart from a route's.
    const context = { caller, limits, signal, method: 'POST', url: `/rowgate/${route}`, headers: {}, origin: request };
    const holding = new Holding(app.get(ByteBudget), caller.tenant.id);
    const reply = await app.get(Engine).run(
      { ...context, holding },
      async (planner) => {
        await holding.cover('body', size, { signal });
        return pace(task(planner, text));
      },
      (reply) => reply,
    );
    const result = toPlain(await pace(readAnswer(String(reply.body)))) as Result;
    return { ...result, truncated: 'Rowgate-Truncated' in reply.headers };
  }
}

function claimsText(user: Readonly<Record<string, unknown>>): string {
  if (hasUnstorableText(user)) throw new TypeError("The user's claims have a NUL or half a surrogate pair");
  return jsonText(fromPlain(user));
}
