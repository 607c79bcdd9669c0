import type { BoundStatement } from '@platform/database';
import type { Caller } from '@engine/caller';
import { keepDeadlineSql } from '@engine/limits';
import { ISOLATION_SETTING, searchPath, type TransactionNeeds } from '@engine/query';
import type { Step } from './step';

/** What statements tally for their own answers. */
const TALLIES = ['rowgate.updated', 'rowgate.truncated'];

// Releasing the savepoint lets the transaction write again.
const READ_ONLY: BoundStatement[] = [{ text: 'savepoint read_only' }, { text: 'set transaction read only' }];
const READ_WRITE: BoundStatement = { text: 'release read_only' };

/** The transaction that suits every step, and the statements that make it each one's own in turn. */
export class StepContext {
  readonly needs: TransactionNeeds;
  /** Each setting that some step changes, with its value for the others. Null stands for the session's. */
  private readonly usual = new Map<string, string | null>();

  constructor(
    steps: readonly Step[],
    private readonly caller: Caller,
    schema: string,
    isolation: string | undefined,
    readonly deadlineMs: number,
  ) {
    const all = steps.map(({ prepared }) => prepared.needs);
    const { databaseSettings, roleSettings } = caller.tenant;
    const given = Object.entries({ ...databaseSettings, ...roleSettings.get(caller.role) });
    for (const name of all.flatMap(({ settings }) => Object.keys(settings ?? {}))) {
      if (name !== ISOLATION_SETTING)
        this.usual.set(name, given.findLast(([key]) => key.toLowerCase() === name)?.[1] ?? null);
    }
    const level = isolation ?? all.map(({ settings }) => settings?.[ISOLATION_SETTING]).find(Boolean);
    this.needs = {
      schema,
      readOnly: all.every(({ readOnly }) => readOnly),
      end: all.every(({ end }) => end === 'commit') ? 'commit' : 'rollback',
      settings: level === undefined ? undefined : { [ISOLATION_SETTING]: level },
      callsFunction: all.some(({ callsFunction }) => callsFunction),
      copiesRows: true,
    };
  }

  around({ prepared: { needs } }: Step): { before: BoundStatement[]; after: BoundStatement[] } {
    const settings: (string | null)[][] = [
      ['search_path', searchPath(this.caller.tenant, needs.schema)],
      ...TALLIES.map((name) => [name, '']),
      ...[...this.usual].map(([name, value]) => [name, needs.settings?.[name] ?? value]),
    ];
    const calls = settings.map((_, index) => `set_config($${2 * index + 1}, $${2 * index + 2}, true)`);
    calls.push(keepDeadlineSql(`$${2 * settings.length + 1}`));
    const values = [...settings.flat(), String(this.deadlineMs)];
    const apply = { name: `step${settings.length}`, text: `select ${calls.join(', ')}`, values };
    const fenced = needs.callsFunction && needs.readOnly && !this.needs.readOnly;
    return fenced ? { before: [apply, ...READ_ONLY], after: [READ_WRITE] } : { before: [apply], after: [] };
  }
}
