/** Times a request's stages for `Server-Timing`. */
export class Stopwatch {
  private readonly stages: string[] = [];
  private last = performance.now();

  constructor(authMs: number) {
    this.record('jwt', authMs);
  }

  lap(stage: string): void {
    const now = performance.now();
    this.record(stage, now - this.last);
    this.last = now;
  }

  toString(): string {
    return this.stages.join(', ');
  }

  private record(stage: string, ms: number): void {
    this.stages.push(`${stage};dur=${ms.toFixed(1)}`);
  }
}
