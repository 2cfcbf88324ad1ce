import { InputError } from '../../base/input-error.ts';
import { stringifyJson } from '../../base/json.ts';
import { didYouMean } from '../../base/nearest.ts';
import type { SpecOptions } from '../../core/contract/load.ts';
import type { Kind } from './kinds.ts';
import { OPTION_GROUPS, type OptionDefinition } from './table.ts';

type Groups = typeof OPTION_GROUPS;
type UnionToIntersection<Union> = (
  Union extends unknown
    ? (member: Union) => void
    : never
) extends (all: infer All) => void
  ? All
  : never;
type Table = UnionToIntersection<Groups[keyof Groups]>;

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

/** Whether the mock stores collections of rows. */
export const keepsRows = ({ stateful, data }: Options): boolean => stateful || data !== undefined;

/** An option's value as the user gave it, before it is parsed. */
export interface GivenOption {
  name: string;
  value: unknown;
  /** How error messages name it, such as `--port` or `APIMOCK_PORT`. */
  label: string;
}

function parseOption({ name, value, label }: GivenOption): unknown {
  const kind = OPTIONS.get(name)?.kind;
  if (!kind) throw new InputError(`${label} is not an option.${didYouMean(name, OPTIONS.keys())}`);
  const parsed = kind.read(value);
  if (parsed !== undefined) return parsed;
  const found = kind.isSecret || value === '' ? '' : `, not ${stringifyJson(value)}`;
  throw new InputError(`${label} needs ${kind.needs}${found}.`);
}

/** Parses the options and fills in defaults. Of two values for one option, the later wins. */
export function resolveOptions(given: readonly GivenOption[]): Options {
  const options: Record<string, unknown> = {};
  for (const [name, { kind, default: defaultValue }] of OPTIONS) {
    options[name] = defaultValue === undefined ? undefined : kind.read(defaultValue);
  }
  // An overridden value is not parsed, so a flag can stand in for a bad variable.
  const latest = new Map(given.map((option) => [option.name, option]));
  for (const [name, option] of latest) options[name] = parseOption(option);
  return options as Options;
}

/** The folder that forwarded exchanges are written to, if any. */
export function getRecordingFolder({
  record,
  recordMappings,
  rootDir,
}: Options): string | undefined {
  if (record !== undefined) return record;
  return recordMappings ? (rootDir ?? '.') : undefined;
}

/** CORS is on in a mock and off in a proxy, unless `--cors` says otherwise. */
export const allowsCors = ({ cors }: Options, isProxy: boolean): boolean => cors ?? !isProxy;

/** What the options say of how a spec is read. */
export function getLoadOptions({ specHeader, slashesInParams, overlay }: Options): SpecOptions {
  return { headers: specHeader.flat(), slashesInParams, overlays: overlay };
}
