const PARENT_POLL_MS = 250;
const firstParent = process.ppid;

/** Settles when the operator asks the server to stop. */
export function stopRequest(): Promise<null> {
  return new Promise((resolve) => {
    // The handlers stay: under npm, one Ctrl-C can arrive twice.
    for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, () => resolve(null));

    // npm passes a signal to the shell that it runs us in, and some shells die without passing it on.
    if (!['start', 'npx'].includes(process.env.npm_lifecycle_event ?? '')) return;
    setInterval(() => {
      if (process.ppid !== firstParent) resolve(null);
    }, PARENT_POLL_MS).unref();
  });
}
