/** pg reports a broken connection as a socket error, or as a plain error with one of these messages. */
export function isConnectionLoss(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  return (
    'syscall' in error ||
    /^(Connection terminated|Client (has encountered a connection error|was closed))/.test(error.message)
  );
}
