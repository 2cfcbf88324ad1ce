import { existsSync } from 'node:fs';
import { InputError } from '../base/input-error.ts';

const CONFIG_FILE = 'json-server.json';

/** json-server's flags that mean one of ours. */
const TRANSLATIONS = new Map([
  ['-w', '--watch'],
  ['-r', '--routes'],
  ['-H', '--host'],
  ['-c', '--config'],
  ['-q', '--verboseLevel=warn'],
  ['--quiet', '--verboseLevel=warn'],
  ['--nc', '--no-cors'],
  ['--ng', '--disable-gzip'],
  ['--no-gzip', '--disable-gzip'],
]);

const REFUSALS: [RegExp, string][] = [
  [/^(-s|--static)$/, 'Put the files in DIR/__files, and add --root-dir DIR'],
  [
    /^(-i|--id|--fks|--foreignKeySuffix)$/,
    'Give a spec as well: the names of keys then come from it',
  ],
  [/^(-m|--middlewares)$/, 'Write the logic as handlers, and give it with --handlers'],
  [/^--(ro|read-only)$/, 'Without --save, the file is never changed'],
  [/^(-S|--snapshots)$/, 'GET /db gives all the data'],
];

/** Rewrites json-server's flags as ours. Only beside `--data`, because Prism gives some of its letters another meaning. */
export function translateJsonServerFlags(argv: string[], warnings: string[]): string[] {
  if (!argv.some((argument) => /^--data(=|$)/.test(argument))) return argv;
  if (existsSync(CONFIG_FILE) && !argv.some((argument) => /^(-c|--config)(=|$)/.test(argument)))
    warnings.push(`${CONFIG_FILE} is not read. To use it, add --config ${CONFIG_FILE}.`);
  return argv.map((argument, i) => {
    const [, flag = '', value = ''] = /^([^=]*)(.*)$/s.exec(argument) ?? [];
    const next = value.slice(1) || (argv[i + 1] ?? '');
    if (flag === '-d') return /^\d+$/.test(next) ? `--delay${value}` : argument;
    if (flag === '-m' && !/\.[cm]?js$/.test(next)) return argument;
    const [, advice] = REFUSALS.find(([pattern]) => pattern.test(flag)) ?? [];
    if (advice) throw new InputError(`json-server's ${flag} is not supported. ${advice}.`);
    return (TRANSLATIONS.get(flag) ?? flag) + value;
  });
}
