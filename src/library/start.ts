// What the library's functions share in reading their arguments.
import { InputError } from '../base/input-error.ts';
import { describeSource } from '../base/source.ts';
import type { Log } from '../core/pipeline/log.ts';
import type { MockOptions } from './options.ts';
import { ApimockError } from './transport.ts';

export const createStartError = (message: string): ApimockError =>
  new ApimockError('CANNOT_START', message);

/** `InputError` is internal, so callers get an `ApimockError` instead. */
export function rethrowAsStartError(error: unknown): never {
  throw error instanceof InputError ? createStartError(error.message) : error;
}

export const listSpecs = (spec: MockOptions['spec']): (string | object)[] =>
  [spec ?? []].flat().map((item) => (item instanceof URL ? item.href : item));

export function parseUpstream(upstream: string | URL): URL {
  if (/^https?:\/\//.test(String(upstream)) && URL.canParse(String(upstream)))
    return new URL(upstream);
  throw createStartError('upstream must be a URL that starts with http:// or https://.');
}

export const toLog = (onLog: MockOptions['log']): Log => ({
  info: (message) => onLog?.('info', message),
  warn: (message, source) =>
    onLog?.('warn', source ? `${describeSource(source)}: ${message}` : message),
  error: (message) => onLog?.('error', message),
  exchange: undefined,
});
