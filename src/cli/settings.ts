import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import {
  type GivenOption,
  OPTIONS,
  type Options,
  resolveOptions,
  variableName,
} from '../app/options/options.ts';
import type { Command } from '../app/options/table.ts';
import { decodeText } from '../base/documents/decode.ts';
import { InputError } from '../base/input-error.ts';
import { isObject } from '../base/json.ts';
import { didYouMean } from '../base/nearest.ts';
import { childSource, describeSource } from '../base/source.ts';
import { isWebAddress, readLocalDocument, readLocalFile } from '../core/platform/locations.ts';
import { findOptionName } from './flags.ts';

/** What a command is asked to do, from flags, variables and the config file together. */
export interface Settings {
  options: Options;
  /** The specs, and what else the command takes. */
  operands: string[];
  wrapped: string[];
  /** Faults in the config file that were worked around. */
  warnings: string[];
}

const CONFIG_FILES = ['apimock.config.yaml', 'apimock.config.yml', 'apimock.config.json'];
const OPERANDS = ['spec', 'upstream'];

/** `APIMOCK_URL` is ours, for a wrapped command. Kubernetes sets the others for any service named apimock. */
const isForeign = (variable: string, value: string): boolean =>
  /^APIMOCK_(URL$|(.*_)?(SERVICE_|PORT_\d))/.test(variable) || value.startsWith('tcp://');

function fromVariables(environment: NodeJS.ProcessEnv): GivenOption[] {
  return Object.entries(environment).flatMap(([label, text = '']) => {
    if (!label.startsWith('APIMOCK_') || text === '' || isForeign(label, text)) return [];
    const key = label.slice('APIMOCK_'.length);
    const name = OPERANDS.find((operand) => operand === key.toLowerCase()) ?? findOptionName(key);
    if (!name)
      throw new InputError(
        `${label} is not an option.${didYouMean(label, [...OPTIONS.keys(), ...OPERANDS].map(variableName))}`,
      );
    const isList = name === 'spec' || OPTIONS.get(name)?.kind.isList;
    return [
      {
        name,
        label,
        value: isList
          ? text.split(OPTIONS.get(name)?.kind.isSecret ? '\n' : /[\n,]/).filter(Boolean)
          : text,
      },
    ];
  });
}

function fromConfig(path: string, warnings: string[]): GivenOption[] {
  if (decodeText(readLocalFile(path)).trim() === '') {
    warnings.push(`${path} is empty.`);
    return [];
  }
  const file = readLocalDocument(path);
  const { value = {} } = file;
  if (!isObject(value)) throw new InputError(`${path}:1: expected options, such as "port: 4010".`);
  for (const { key, line } of file.duplicates())
    warnings.push(`${path}:${line}: The key "${key}" is given twice. The last one counts.`);
  const beside = (given: unknown): unknown =>
    typeof given !== 'string' || isAbsolute(given) || isWebAddress(given)
      ? given
      : join(dirname(path), given);
  return Object.entries(value).flatMap(([key, given]) => {
    const label = `${describeSource(childSource({ file, pointer: '' }, key))}: ${key}`;
    const name = OPERANDS.includes(key) ? key : findOptionName(key);
    if (!name)
      throw new InputError(
        `${label} is not an option.${didYouMean(key, [...OPTIONS.keys(), ...OPERANDS])}`,
      );
    if (given === null) return [];
    const isPath = name === 'spec' || OPTIONS.get(name)?.kind.isPath;
    return [
      {
        name,
        label,
        value: !isPath ? given : Array.isArray(given) ? given.map(beside) : beside(given),
      },
    ];
  });
}

/** Flags win, then variables, then the config file. The last two may hold options for other commands too. */
export function gatherSettings(
  command: Command,
  flags: GivenOption[],
  operands: string[],
  wrapped: string[],
): Settings {
  const warnings: string[] = [];
  const variables = fromVariables(process.env);
  const config =
    [...variables, ...flags].findLast(({ name }) => name === 'config')?.value ??
    CONFIG_FILES.find((name) => existsSync(name));
  const standing = [...(config ? fromConfig(String(config), warnings) : []), ...variables];
  const options = resolveOptions([
    ...standing.filter(({ name }) => OPTIONS.get(name)?.commands.includes(command)),
    ...flags,
  ]);
  options.config = config ? String(config) : undefined;
  const [specs = [], upstream = []] = OPERANDS.map((operand) =>
    [standing.findLast(({ name }) => name === operand)?.value ?? []].flat().map(String),
  );
  if (command !== 'proxy' && command !== 'test')
    return { options, operands: operands.length > 0 ? operands : specs, wrapped, warnings };
  const missing =
    operands.length === 0
      ? [...specs, ...upstream]
      : operands.length > 1
        ? []
        : operands.some(isWebAddress) && specs.length > 0
          ? specs
          : upstream;
  return { options, operands: [...operands, ...missing], wrapped, warnings };
}
