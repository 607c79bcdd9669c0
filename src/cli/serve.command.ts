import type { Command } from 'commander';

export function registerServe(program: Command): void {
  program
    .command('serve', { isDefault: true })
    .description('run the server; settings come from the environment and .env')
    .allowExcessArguments()
    .action(async (_options: unknown, { args: [word] }: Command) => {
      // As the default command, this one receives every mistyped name.
      if (word !== undefined) program.error(`rowgate: unknown command "${word}"; see rowgate --help`);
      const { serve } = await import('./serve.js');
      await serve();
    });
}
