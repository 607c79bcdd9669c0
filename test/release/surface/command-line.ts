import { runCli } from '../../support';

/** The items under one heading of a help page, each on one line, as its term and its description. */
function itemsUnder(heading: string, help: string) {
  const block = help.split('\n\n').find((text) => text.startsWith(`${heading}:\n`)) ?? '';
  const lines = block.replace(/\n {3,}/g, ' ').split('\n');
  return lines.slice(1).flatMap((line) => {
    const [term, description = ''] = line.trim().split(/ {2,}/);
    return term ? [{ term, description }] : [];
  });
}

function flagsOf(help: string) {
  return itemsUnder('Options', help).flatMap(({ term, description }) => {
    const value = term.includes('...') ? ' <values...>' : /[<[]/.test(term) ? ' <value>' : '';
    const choices = /\(choices: ((?:"[^"]*"(?:, )?)+)/.exec(description)?.[1]?.match(/[\w-]+/g) ?? [];
    const names = term.split(/,? /).filter((word) => word.startsWith('-'));
    return names.flatMap((name) => [name + value, ...choices.map((choice) => `${name} ${choice}`)]);
  });
}

/** Each list of arguments that the command takes, so that a new optional one adds and a new required one removes. */
function argumentListsOf(help: string) {
  const written = /^Usage: .*/.exec(help)?.[0].match(/<[^>]+>|\[(?!options|command)[^\]]+\]/g) ?? [];
  const required = written.filter((argument) => argument.startsWith('<')).length;
  const names = written.map((argument) => `<${argument.slice(1, -1)}>`);
  return Array.from({ length: names.length - required + 1 }, (_, optional) => names.slice(0, required + optional));
}

async function commands(path: string[] = []): Promise<string[]> {
  const { stdout: help } = await runCli({}, [...path, '--help']);
  const command = ['rowgate', ...path];
  const subcommands = itemsUnder('Commands', help)
    .flatMap(({ term }) => term.split(' ')[0]!.split('|'))
    .filter((name) => name !== 'help');
  return [
    ...argumentListsOf(help).map((list) => [...command, ...list].join(' ')),
    ...flagsOf(help).map((flag) => [...command, flag].join(' ')),
    ...(await Promise.all(subcommands.map((name) => commands([...path, name])))).flat(),
  ];
}

/** Those of `names` that the server reads, known by its refusal of a wrong value. */
async function variables(names: string[]) {
  const { stderr } = await runCli(Object.fromEntries(names.map((name) => [name, 'a wrong value!'])), ['serve']);
  return names.filter((name) => new RegExp(`\\b${name}\\b`).test(stderr));
}

async function postgrestOptions() {
  const { stdout } = await runCli({}, ['--example']);
  return [...stdout.matchAll(/^(# )?([\w-]+) = .*/gm)].flatMap(([line, unset, name]) =>
    unset ? [name!] : [name!, line],
  );
}

export async function observeCommandLine(variableNames: string[]) {
  return {
    variables: await variables(variableNames),
    commands: await commands(),
    postgrestOptions: await postgrestOptions(),
  };
}
