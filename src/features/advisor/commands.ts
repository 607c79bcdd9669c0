import { type Command, Option } from 'commander';
import { adminClient, adminCommand, type AdminOptions, printJson } from '@tenancy/cli';
import { type Advice, type Impact, IMPACT_RANK } from './advice';
import { adviceTable, findingsOf } from './advice-table';

const LEVELS = { low: 'Low', medium: 'Medium', high: 'High' } satisfies Record<string, Impact>;

/** Tells advice apart from a failure to get any, whose status is 1. */
const FOUND_STATUS = 2;

interface AdviseOptions extends AdminOptions {
  readonly json?: boolean;
  readonly failOn?: keyof typeof LEVELS;
}

export function registerCommands(program: Command): void {
  const failOn = new Option('--fail-on <level>', `exit with ${FOUND_STATUS} if there is advice of this level or above`);
  adminCommand(program, 'advise <project>', "list a project's missing indexes and gaps in security")
    .option('--json', 'print JSON instead of a table')
    .addOption(failOn.choices(Object.keys(LEVELS)))
    .action(async (project: string, { json, failOn, ...options }: AdviseOptions) => {
      const advice = await (await adminClient(options)).call<Advice>('GET', [project, 'advice']);
      const findings = findingsOf(advice);
      if (json) printJson(advice);
      else console.log(adviceTable(findings));
      if (failOn && findings.some(({ level }) => IMPACT_RANK[level] >= IMPACT_RANK[LEVELS[failOn]]))
        process.exitCode = FOUND_STATUS;
    });
}
