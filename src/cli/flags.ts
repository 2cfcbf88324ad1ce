import parseArguments from 'yargs-parser';
import { flagName, type GivenOption, OPTIONS } from '../app/options/options.ts';
import { COMMANDS, type Command } from '../app/options/table.ts';
import { InputError } from '../base/input-error.ts';
import { plainName } from '../base/names.ts';
import { didYouMean } from '../base/nearest.ts';
import { formatList } from '../base/wording.ts';
import { translateJsonServerFlags } from './json-server-flags.ts';
import { translateWireMockFlags } from './wiremock-flags.ts';

export interface CommandLine {
  command: Command | undefined;
  operands: string[];
  given: GivenOption[];
  /** What follows `--`. */
  wrapped: string[];
  wantsHelp: boolean;
  wantsVersion: boolean;
  warnings: string[];
}

const NAMES = new Map(
  [...OPTIONS].flatMap(
    ([name, { alias }]) =>
      [[plainName(name), name], ...(alias ? [[alias, name] as const] : [])] as const,
  ),
);

/** The option that a key means, in camel, kebab or snake case. */
export const optionNamed = (key: string): string | undefined =>
  NAMES.get(key.length === 1 ? key : plainName(key));

/** Gives each flag the one spelling that the parser is told of, so that `--ignore-examples` is known as a switch. */
function respell(argument: string): string {
  const [, dashes, key = '', value = ''] =
    /^(--|-(?=[a-z](?:=|$)))([^=]+)(=.*)?$/s.exec(argument) ?? [];
  const name = dashes && optionNamed(key);
  if (name) return `--${name}${value}`;
  const negated = key.startsWith('no-') && optionNamed(key.slice(3));
  return negated ? `--${negated}=false` : argument;
}

function commandOf(word: string | undefined): Command | undefined {
  const command = COMMANDS.find((known) => known === word);
  if (command || word === undefined) return command;
  const help = /\.(ya?ml|json)$|^https?:/.test(word)
    ? ` Did you mean "apimock mock ${word}"?`
    : didYouMean(word, COMMANDS);
  throw new InputError(
    `"${word}" is not a command.${help || ` The commands are ${formatList(COMMANDS, 'and')}.`}`,
  );
}

function givenFor(command: Command, key: string, parsed: unknown): GivenOption {
  const name = optionNamed(key) ?? '';
  const option = OPTIONS.get(name);
  if (!option) {
    const flags = [...OPTIONS]
      .filter(([, { commands }]) => commands.includes(command))
      .map(([known]) => flagName(known));
    const help =
      (key.length > 1 && didYouMean(key, flags, '--')) ||
      ` "apimock ${command} --help" lists them.`;
    throw new InputError(`${key.length > 1 ? '--' : '-'}${key} is not an option.${help}`);
  }
  const label = `--${flagName(name)}`;
  if (!option.commands.includes(command))
    throw new InputError(
      `${label} is an option of ${formatList(option.commands, 'and')}, not of ${command}.`,
    );
  return {
    name,
    label,
    value: Array.isArray(parsed) && !option.kind.isList ? parsed.at(-1) : parsed,
  };
}

export function parseCommandLine(argv: string[]): CommandLine {
  const end = argv.includes('--') ? argv.indexOf('--') : argv.length;
  const warnings: string[] = [];
  const own = translateWireMockFlags(
    translateJsonServerFlags(argv.slice(0, end), warnings),
    warnings,
  ).map(respell);
  const switches = [...OPTIONS].filter(([, { kind }]) => !kind.placeholder).map(([name]) => name);
  // The parser reads any value of a switch but `true` as false, so one that is given a value is read as text.
  const hasValue = (name: string): boolean =>
    own.some((argument) => argument.startsWith(`--${name}=`));
  const spelt = own.map((argument) =>
    switches.includes(argument.slice(2)) && hasValue(argument.slice(2))
      ? `${argument}=true`
      : argument,
  );
  const {
    _: words,
    help,
    version,
    ...flags
  } = parseArguments(spelt, {
    boolean: ['help', 'version', ...switches.filter((name) => !hasValue(name))],
    string: [...OPTIONS.keys()].filter((name) => !switches.includes(name) || hasValue(name)),
    configuration: {
      'camel-case-expansion': false,
      'dot-notation': false,
      'parse-positional-numbers': false,
      'boolean-negation': false,
    },
  });
  const [first, ...operands] = words.map(String);
  const command = commandOf(first === 'help' ? operands[0] : first);
  // `-h` is Prism's flag for the host, but with no value it can only be a call for help.
  const wantsHelp = help === true || first === 'help' || flags.host === '';
  const wantsVersion = version === true || (!command && flags.verboseLevel === '');
  const given =
    command && !wantsHelp
      ? Object.entries(flags).map(([key, value]) => givenFor(command, key, value))
      : [];
  return {
    command,
    operands,
    given,
    wrapped: argv.slice(end + 1),
    wantsHelp,
    wantsVersion,
    warnings,
  };
}
