/** PostgreSQL's parser is several megabytes of WebAssembly, which an instance that parses no SQL need not hold. */
export const sqlParser = (): Promise<typeof import('libpg-query')> => import('libpg-query');
