import { existsSync } from 'node:fs';
import type { Command } from 'commander';

export function registerServe(program: Command): void {
  program
    .command('serve', { isDefault: true })
    .description('run the server; settings come from the environment and .env')
    .argument('[config-file]', 'a PostgREST config file, to serve the one database that it names')
    .option('-e, --example', 'print a config file with every default, and exit')
    .option('--ready', "ask a running server's admin port whether it is ready, and exit with 0 or 1")
    .allowExcessArguments()
    .action(async (configFile: string | undefined, flags: { example?: true; ready?: true }) => {
      // As the default command, this one receives every mistyped name.
      if (configFile !== undefined && !/[./\\]/.test(configFile) && !existsSync(configFile)) {
        program.error(`rowgate: unknown command "${configFile}"; see rowgate --help`);
      }
      if (flags.example) {
        const { exampleConfig } = await import('./postgrest.js');
        console.log(exampleConfig());
        return;
      }
      if (flags.ready) {
        const { checkReady } = await import('./postgrest.js');
        console.log(`OK: ${await checkReady(configFile)}`);
        return;
      }
      // These ask for a reload. Unheard, the first opens Node's inspector and the second ends the process.
      for (const signal of ['SIGUSR1', 'SIGUSR2']) process.on(signal, () => undefined);
      const { serve } = await import('./serve.js');
      await serve(configFile);
    });
}
