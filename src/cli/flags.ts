import { flagName, type GivenOption, OPTIONS } from '../app/options/options.ts';
import { COMMANDS, type Command } from '../app/options/table.ts';
import { InputError } from '../base/input-error.ts';
import { normalizeName } from '../base/names.ts';
import { didYouMean } from '../base/nearest.ts';
import { formatList } from '../base/wording.ts';
import { translateJsonServerFlags } from './json-server-flags.ts';
import { COMPLETION_FLAG, parseArguments } from './parser.ts';
import { translateWireMockFlags } from './wiremock-flags.ts';

export interface Invocation {
  action: 'run';
  command: Command;
  operands: string[];
  flags: GivenOption[];
  /** The command that follows `--`. */
  wrapped: string[];
  warnings: string[];
}

/** What a command line asks for. */
export type CommandLine =
  | Invocation
  | { action: 'help'; command: Command | undefined }
  | { action: 'complete'; words: string[] }
  | { action: 'missing-command' | 'version' | 'completion-script' };

const OPTION_NAMES = new Map<string, string>();
for (const [name, { alias }] of OPTIONS) {
  OPTION_NAMES.set(normalizeName(name), name);
  if (alias) OPTION_NAMES.set(alias, name);
}

/** Finds an option by its one-letter alias, or by its name in camel, kebab or snake case. */
export function findOptionName(key: string): string | undefined {
  return OPTION_NAMES.get(key.length === 1 ? key : normalizeName(key));
}

/** Rewrites any spelling of a flag, and its `--no-` form, to the one that yargs knows. */
function normalizeFlag(arg: string): string {
  const match = /^(?:--|-(?=[a-z](?:=|$)))([^=]+)(=.*)?$/s.exec(arg);
  if (!match) return arg;
  const [, key = '', value = ''] = match;
  const name = findOptionName(key);
  if (name) return `--${flagName(name)}${value}`;
  const negated = key.startsWith('no-') && findOptionName(key.slice('no-'.length));
  return negated ? `--${flagName(negated)}=false` : arg;
}

function parseCommand(word: string | undefined): Command | undefined {
  if (word === undefined) return undefined;
  const command = COMMANDS.find((known) => known === word);
  if (command) return command;
  const looksLikeSpec = /\.(ya?ml|json)$|^https?:/.test(word);
  const suggestion = looksLikeSpec
    ? ` Did you mean "apimock mock ${word}"?`
    : didYouMean(word, [...COMMANDS, 'completion']);
  const hint = suggestion || ` The commands are ${formatList(COMMANDS, 'and')}.`;
  throw new InputError(`"${word}" is not a command.${hint}`);
}

function createUnknownFlagError(command: Command, key: string): InputError {
  const helpHint = ` "apimock ${command} --help" lists them.`;
  if (key.length <= 1) return new InputError(`-${key} is not an option.${helpHint}`);
  const flags = [...OPTIONS]
    .filter(([, { commands }]) => commands.includes(command))
    .map(([name]) => flagName(name));
  return new InputError(`--${key} is not an option.${didYouMean(key, flags, '--') || helpHint}`);
}

function toGivenOption(command: Command, key: string, parsed: unknown): GivenOption {
  const name = findOptionName(key) ?? '';
  const option = OPTIONS.get(name);
  if (!option) throw createUnknownFlagError(command, key);
  const label = `--${flagName(name)}`;
  if (!option.commands.includes(command)) {
    const owners = formatList(option.commands, 'and');
    throw new InputError(`${label} is an option of ${owners}, not of ${command}.`);
  }
  // If a flag that takes one value is repeated, the last value wins.
  const value = Array.isArray(parsed) && !option.kind.isList ? parsed.at(-1) : parsed;
  return { name, label, value };
}

export function parseCommandLine(argv: string[]): CommandLine {
  if (argv[0] === COMPLETION_FLAG) return { action: 'complete', words: argv.slice(1) };

  const end = argv.includes('--') ? argv.indexOf('--') : argv.length;
  const warnings: string[] = [];
  let args = argv.slice(0, end);
  args = translateJsonServerFlags(args, warnings);
  args = translateWireMockFlags(args, warnings);
  const parsed = parseArguments(args.map(normalizeFlag));
  const { help, version, ...flags } = parsed.flags;
  const [first, ...operands] = parsed.words;

  // `-h` is Prism's flag for the host and `-v` for the log level. With no value they have
  // their usual meanings.
  const wantsHelp = help === true || first === 'help' || flags.host === '';
  const word = first === 'help' ? operands[0] : first;
  if (word === 'completion') {
    if (wantsHelp) return { action: 'help', command: undefined };
    if (operands.length === 0) return { action: 'completion-script' };
    throw new InputError('completion takes no operand. It prints the script for your $SHELL.');
  }
  const command = parseCommand(word);
  if (version === true || (!command && flags.verboseLevel === '')) return { action: 'version' };
  if (wantsHelp) return { action: 'help', command };
  if (!command) return { action: 'missing-command' };
  return {
    action: 'run',
    command,
    operands,
    flags: Object.entries(flags).map(([key, value]) => toGivenOption(command, key, value)),
    wrapped: argv.slice(end + 1),
    warnings,
  };
}
