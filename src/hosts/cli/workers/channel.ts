/** One end of the pipe between two processes: a cluster's `Worker`, as either of them sees it. */
interface Port {
  send(message: object, sent: (error: Error | null) => void): unknown;
  on(event: 'message', listener: (message: Message) => void): unknown;
  on(event: 'disconnect', listener: () => void): unknown;
}

type Calls<Self> = { readonly [Name in keyof Self]: (...values: never[]) => unknown };

type Message = { id: number; call: string; values: unknown[] } | { id: number; result?: unknown };

/** Calls the functions that the other process offers, and answers its calls. Values travel as JSON. */
export class Channel<Theirs extends Calls<Theirs>, Ours extends Calls<Ours>> {
  private readonly waiting = new Map<number, (result?: unknown) => void>();
  private lastId = 0;

  constructor(
    private readonly port: Port,
    private readonly offered: Ours,
  ) {
    port.on('message', (message) => {
      if ('call' in message) void this.answer(message.id, message.call, message.values);
      else this.waiting.get(message.id)?.(message.result);
    });
    port.on('disconnect', () => {
      for (const settle of this.waiting.values()) settle();
    });
  }

  /** Gives `undefined` when the other process has gone, or has not answered in time. */
  call<Name extends keyof Theirs>(
    call: Name,
    values: Parameters<Theirs[Name]>,
    timeoutMs?: number,
  ): Promise<Awaited<ReturnType<Theirs[Name]>> | undefined> {
    const id = ++this.lastId;
    return new Promise((resolve) => {
      const settle = (result?: unknown): void => {
        clearTimeout(timer);
        this.waiting.delete(id);
        resolve(result as Awaited<ReturnType<Theirs[Name]>> | undefined);
      };
      const timer = timeoutMs === undefined ? undefined : setTimeout(settle, timeoutMs);
      this.waiting.set(id, settle);
      this.port.send({ id, call, values }, (error) => {
        if (error) settle();
      });
    });
  }

  private async answer(id: number, call: string, values: unknown[]): Promise<void> {
    const result = await this.offered[call as keyof Ours](...(values as never[]));
    // A caller that has gone needs no answer.
    this.port.send({ id, result }, () => undefined);
  }
}
