import { readdirSync, readFileSync } from 'node:fs';
import { sum } from './stats';

/** Linux counts processor time in hundredths of a second. */
const TICK_US = 10_000;

/** Empty once the process has ended. */
function procFile(pid: number, name: string): string {
  try {
    return readFileSync(`/proc/${pid}/${name}`, 'utf8');
  } catch {
    return '';
  }
}

/** From the third field on: the second is a name, which may hold spaces. */
function statFields(pid: number): number[] {
  const text = procFile(pid, 'stat');
  return text
    .slice(text.lastIndexOf(')') + 2)
    .split(' ')
    .map(Number);
}

/** A process and its children. */
export function family(pid: number): number[] {
  const all = readdirSync('/proc').map(Number).filter(Number.isInteger);
  return [pid, ...all.filter((other) => statFields(other)[1] === pid)];
}

/** User and system time of a process and its children, ended ones included. */
export const cpuMicroseconds = (pid: number): number =>
  sum(family(pid).flatMap((member) => statFields(member).slice(11, 15))) * TICK_US;

/** Resident memory: now, at its peak, or the private part alone. */
export function megabytes(pids: readonly number[], field: 'VmRSS' | 'VmHWM' | 'RssAnon'): number {
  const pattern = new RegExp(`^${field}:\\s+(\\d+)`, 'm');
  return (sum(pids.map((pid) => Number(pattern.exec(procFile(pid, 'status'))?.[1] ?? 0))) * 1024) / 1e6;
}
