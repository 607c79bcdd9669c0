/** A failure that the operator can mend. The command line prints its message alone, with no stack. */
export class StartupError extends Error {
  override readonly name = 'StartupError';
}

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'it does not exist',
  ENOTDIR: 'a directory was expected, and it is a file',
  EISDIR: 'a file was expected, and it is a directory',
  EACCES: 'this user may not read it',
};

/** Puts a failure to read a file or a directory into words. */
export function unreadable(path: string, error: unknown): StartupError {
  const { code = 'unknown cause' } = error as NodeJS.ErrnoException;
  return new StartupError(`${path} cannot be read: ${CAUSES[code] ?? code}`);
}
