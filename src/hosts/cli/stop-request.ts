const PARENT_POLL_MS = 250;
const firstParent = process.ppid;

export interface StopRequest {
  /** Settles when the operator asks the server to stop. */
  readonly asked: Promise<null>;
  /** Settles when the operator will not wait for a load balancer: on SIGINT, or on a second signal. */
  readonly urgent: Promise<null>;
}

function signalled(signal: NodeJS.Signals, times = 1): Promise<null> {
  let count = 0;
  // The handlers stay: under npm, one Ctrl-C can arrive twice.
  return new Promise((resolve) => {
    process.on(signal, () => {
      if (++count === times) resolve(null);
    });
  });
}

/** npm passes a signal to the shell that it runs us in, and some shells die without passing it on. */
function orphaned(): Promise<null> {
  return new Promise((resolve) => {
    if (!['start', 'npx'].includes(process.env.npm_lifecycle_event ?? '')) return;
    setInterval(() => {
      if (process.ppid !== firstParent) resolve(null);
    }, PARENT_POLL_MS).unref();
  });
}

export function stopRequest(): StopRequest {
  const urgent = Promise.race([signalled('SIGINT'), signalled('SIGTERM', 2)]);
  return { asked: Promise.race([signalled('SIGTERM'), orphaned(), urgent]), urgent };
}
