import { InputError } from '../../base/input-error.ts';
import { stringifyJson } from '../../base/json.ts';
import { didYouMean } from '../../base/nearest.ts';
import type { Kind } from './kinds.ts';
import { OPTION_GROUPS, type OptionDefinition } from './table.ts';

type Groups = typeof OPTION_GROUPS;
type Intersect<Union> = (Union extends unknown ? (member: Union) => void : never) extends (
  all: infer All,
) => void
  ? All
  : never;
type Table = Intersect<Groups[keyof Groups]>;

export type OptionName = keyof Table;

/** The options with their defaults filled in and their values parsed. */
export type Options = {
  -readonly [Name in OptionName]: Table[Name] extends { kind: Kind<infer Value> }
    ? Value | (Table[Name] extends { default: unknown } ? never : undefined)
    : never;
};

export const OPTIONS: ReadonlyMap<string, OptionDefinition> = new Map(
  Object.values(OPTION_GROUPS).flatMap((group) => Object.entries(group)),
);

export const flagName = (name: string): string =>
  OPTIONS.get(name)?.flag ?? name.replace(/[A-Z]/g, '-$&').toLowerCase();
export const variableName = (name: string): string =>
  `APIMOCK_${name.replace(/[A-Z]/g, '_$&').toUpperCase()}`;

export const keepsRows = ({ stateful, data }: Options): boolean => stateful || data !== undefined;

/** A value for an option, with the words by which its giver would know it, such as `--port`. */
export interface GivenOption {
  name: string;
  value: unknown;
  label: string;
}

/** Of two values for one option, the later wins. */
export function resolveOptions(given: readonly GivenOption[]): Options {
  const options: Record<string, unknown> = {};
  for (const [name, { kind, default: usual }] of OPTIONS)
    options[name] = usual === undefined ? undefined : kind.read(usual);
  for (const { name, value, label } of new Map(
    given.map((option) => [option.name, option]),
  ).values()) {
    const kind = OPTIONS.get(name)?.kind;
    if (!kind)
      throw new InputError(`${label} is not an option.${didYouMean(name, OPTIONS.keys())}`);
    options[name] = kind.read(value);
    if (options[name] !== undefined) continue;
    throw new InputError(
      `${label} needs ${kind.needs}${kind.isSecret || value === '' ? '' : `, not ${stringifyJson(value)}`}.`,
    );
  }
  return options as Options;
}

/** The folder that forwarded exchanges are written to, if any. */
export const getRecordingFolder = ({
  record,
  recordMappings,
  rootDir,
}: Options): string | undefined => record ?? (recordMappings ? (rootDir ?? '.') : undefined);

/** It is on in a mock and off in a proxy, unless `--cors` says otherwise. */
export const allowsCors = ({ cors }: Options, isProxy: boolean): boolean => cors ?? !isProxy;
