import { existsSync, readFileSync } from 'node:fs';

export interface RunningProcess {
  /** Empty where the system does not tell. */
  readonly name: string;
  /** Tells this process from others that have had its id, as happens whenever a container restarts. */
  readonly birth: string;
}

const START_TIME_FIELD = 19;

export function findProcess(pid: number): RunningProcess | null {
  if (!Number.isInteger(pid) || pid <= 0) return null;
  try {
    if (!existsSync('/proc/self/stat')) {
      process.kill(pid, 0);
      return { name: '', birth: '' };
    }
    const [, name = '', rest = ''] = /\((.*)\) (.*)/s.exec(readFileSync(`/proc/${pid}/stat`, 'utf8')) ?? [];
    const fields = rest.split(' ');
    return fields[0] === 'Z' ? null : { name, birth: fields[START_TIME_FIELD] ?? '' };
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM' ? { name: '', birth: '' } : null;
  }
}

/** Names this process in a way that no later process will match. */
export function ownIdentity(): string {
  return `${process.pid}-${findProcess(process.pid)?.birth ?? ''}`;
}

export function isRunning(identity: string): boolean {
  const [pid, birth] = identity.split('-');
  return birth !== undefined && findProcess(Number(pid))?.birth === birth;
}
