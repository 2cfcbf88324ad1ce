import yargs from 'yargs';
import { flagName } from '../app/options/options.ts';
import {
  COMMANDS,
  type Command,
  OPTION_GROUPS,
  type OptionDefinition,
} from '../app/options/table.ts';
import { COMMAND_HELP } from './commands.ts';

function describe({ help, kind, default: usual }: OptionDefinition): string {
  const notes = [kind.isList && 'repeatable', usual && !kind.isList && `default: ${usual}`].filter(
    Boolean,
  );
  return notes.length > 0 ? `${help} (${notes.join(', ')})` : help;
}

/** yargs would wrap a long command, which could then not be copied. */
const listExamples = (examples: [string, string][]): string =>
  ['Examples:', ...examples.map(([line, meaning]) => `  # ${meaning}\n  apimock ${line}`)].join(
    '\n',
  );

export async function helpFor(command: Command | undefined): Promise<string> {
  const page = yargs([])
    .scriptName('apimock')
    .locale('en')
    .help(false)
    .version(false)
    .wrap(Math.min(process.stdout.columns ?? 110, 120));
  if (!command) {
    page.usage(
      'Mock an API from its OpenAPI contract, or proxy the real one and report drift.\n\nUsage: $0 <command> [options]',
    );
    for (const name of COMMANDS)
      page.command(`${name} ${COMMAND_HELP[name].operands}`, COMMAND_HELP[name].summary);
    const examples = COMMANDS.flatMap((name) => COMMAND_HELP[name].examples.slice(0, 1));
    const more =
      '"apimock <command> --help" lists its options, and "apimock --version" prints the version.';
    return `${await page.getHelp()}\n\n${listExamples(examples)}\n\n${more}`;
  }
  const { operands, summary, examples } = COMMAND_HELP[command];
  page.usage(
    `${summary}.\n\nUsage: $0 ${command} ${operands} [options]${command === 'mock' || command === 'proxy' ? ' [-- command..]' : ''}`,
  );
  for (const [group, options] of Object.entries(OPTION_GROUPS)) {
    for (const [name, option] of Object.entries<OptionDefinition>(options).filter(
      ([, { commands }]) => commands.includes(command),
    )) {
      const flag = [flagName(name), option.kind.placeholder].filter(Boolean).join(' ');
      page.option(flag, { alias: option.alias, group: `${group}:`, describe: describe(option) });
    }
  }
  const more =
    'Switch an option off with --name=false. Each can also come from an APIMOCK_* variable or apimock.config.yaml.';
  return `${await page.getHelp()}\n\n${listExamples(examples)}\n\n${more}`;
}
