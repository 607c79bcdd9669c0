import { existsSync } from 'node:fs';
import type { Command } from 'commander';

export function registerServe(program: Command): void {
  program
    .command('serve', { isDefault: true })
    .description('run the server; settings come from the environment and .env')
    .argument('[config-file]', 'a PostgREST config file, to serve the one database that it names')
    .allowExcessArguments()
    .action(async (configFile: string | undefined) => {
      // As the default command, this one receives every mistyped name.
      if (configFile !== undefined && !/[./\\]/.test(configFile) && !existsSync(configFile)) {
        program.error(`rowgate: unknown command "${configFile}"; see rowgate --help`);
      }
      // These ask for a reload. Unheard, the first opens Node's inspector and the second ends the process.
      for (const signal of ['SIGUSR1', 'SIGUSR2']) process.on(signal, () => undefined);
      const { serve } = await import('./serve.js');
      await serve(configFile);
    });
}
