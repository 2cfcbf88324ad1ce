import { OPTIONS, type OptionName, type Options, resolveOptions } from '../app/options/options.ts';
import { InputError } from '../base/input-error.ts';
import type { MockOptions } from './options.ts';

/** These options concern the terminal, the exit code or the process. */
const CLI_ONLY = [
  'config',
  'verboseLevel',
  'logFormat',
  'json',
  'failOn',
  'report',
  'baseline',
  'updateBaseline',
  'minCoverage',
  'multiprocess',
  'workers',
  'output',
  'write',
  'apiHost',
] as const;

type TestOnly =
  'header' | 'allowWrites' | 'include' | 'exclude' | 'thorough' | 'param' | 'maxRequests' | 'rate';

/** What a program may pass for an option whose parsed value has this type. */
type Input<Value> = Value extends boolean
  ? Value
  : Value extends [number, number]
    ? Value | string | number
    : Value extends readonly unknown[]
      ? string | string[]
      : string | number;

/** A program gives these as objects, with types of their own. */
type Structured = 'handlers' | 'authUsers' | 'authClients';

type Expected = {
  [Name in Exclude<OptionName, (typeof CLI_ONLY)[number] | TestOnly | Structured>]: Input<
    NonNullable<Options[Name]>
  >;
};
type Declared = Required<Omit<MockOptions, 'spec' | Structured | 'log'>>;
type AssertAssignable<From extends To, To> = From;

// The compiler fails here if `MockOptions` and the table differ in a name or a type.
type _NoneMissing = AssertAssignable<Declared, Expected>;
type _NoneExtra = AssertAssignable<Expected, Declared>;

export function parseOptions(command: 'mock' | 'proxy' | 'test', given: object): Options {
  const entries = Object.entries(given).filter(([, value]) => value !== undefined);
  for (const [name] of entries) {
    const isUnavailable =
      CLI_ONLY.some((only) => only === name) ||
      OPTIONS.get(name)?.commands.includes(command) === false;
    if (isUnavailable) {
      throw new InputError(`${name} is not an option of a ${command} in the library.`);
    }
  }
  return resolveOptions(entries.map(([name, value]) => ({ name, value, label: name })));
}
