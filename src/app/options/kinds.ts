import { isObject, type JsonObject, tryParseJson } from '../../base/json.ts';
import { parseQuantity, parseRange, SIZE_UNITS, TIME_UNITS } from '../../base/quantity.ts';
import { formatList } from '../../base/wording.ts';
import { MAX_DELAY_MS } from '../../core/exchange/pause.ts';
import { RULE_NAMES } from '../../core/validation/violation.ts';

/** The type of an option's value, and how to parse it. */
export interface Kind<Value> {
  /** The value's name in `--help`, as in `--port PORT`. A switch has none. */
  placeholder?: string;
  /** Completes the error message "--port needs …". */
  needs: string;
  /**
   * Parses text from a flag or a variable, or any value from a config file or a program.
   * Returns undefined if the value is invalid.
   */
  read(value: unknown): Value | undefined;
  /** The values that the shell offers as completions. */
  choices?: readonly string[];
  isList?: boolean;
  /** A path in a config file is relative to that file. */
  isPath?: boolean;
  /** Its value is never shown in an error. */
  isSecret?: boolean;
}

/** Gives `NaN` for empty text, which `Number` would read as 0. */
const toNumber = (digits: string): number => (digits === '' ? NaN : Number(digits));

const toText = (value: unknown): string =>
  typeof value === 'object' || typeof value === 'boolean' ? '' : String(value);

export const toggle: Kind<boolean> = {
  needs: 'true or false',
  read(value) {
    if (/^(true|1|yes|on)$/i.test(`${value}`)) return true;
    if (/^(false|0|no|off)$/i.test(`${value}`)) return false;
    return undefined;
  },
};

export const text = (placeholder: string): Kind<string> => ({
  placeholder,
  needs: 'a value',
  read: (value) => toText(value) || undefined,
});

export const file: Kind<string> = { ...text('FILE'), needs: 'the path of a file', isPath: true };

export const folder: Kind<string> = { ...text('DIR'), needs: 'the path of a folder', isPath: true };

export function numberBetween(
  placeholder: string,
  min: number,
  max: number,
  isWhole = true,
): Kind<number> {
  return {
    placeholder,
    needs: `a ${isWhole ? 'whole ' : ''}number from ${min} to ${max}`,
    read(value) {
      const number = toNumber(toText(value).replace(/%$/, ''));
      if (isWhole && !Number.isInteger(number)) return undefined;
      return number >= min && number <= max ? number : undefined;
    },
  };
}

export function choice<const Value extends string>(
  placeholder: string,
  values: readonly Value[],
): Kind<Value> {
  return {
    placeholder,
    needs: formatList(values),
    choices: values,
    read: (value) => values.find((known) => known === value),
  };
}

export function list<Value>(kind: Kind<Value>): Kind<Value[]> {
  const read = (value: unknown): Value[] | undefined => {
    const items = [value].flat().map(kind.read);
    return items.includes(undefined) ? undefined : (items as Value[]);
  };
  return { ...kind, isList: true, read };
}

function quantity(
  placeholder: string,
  needs: string,
  units: Record<string, number>,
  max: number,
): Kind<number> {
  return {
    placeholder,
    needs,
    read(value) {
      const total = parseQuantity(toText(value), units);
      return total > 0 && total <= max ? total : undefined;
    },
  };
}

export const duration = quantity('TIME', 'a time such as 500ms, 30s or 2m', TIME_UNITS, 2 ** 30);
export const size = quantity(
  'SIZE',
  'a size such as 512kb or 10mb, up to 500mb',
  SIZE_UNITS,
  500 * 2 ** 20,
);

export const delay: Kind<[number, number]> = {
  placeholder: 'TIME',
  needs: 'a time or a range such as 200, 100-500 or 1-2s, up to ten minutes',
  read: (value) => parseRange(value, MAX_DELAY_MS),
};

export const share: Kind<number> = {
  placeholder: 'SHARE',
  needs: 'a share such as 0.1 or 10%',
  read(value) {
    // Reading `7%` as `7e-2` avoids the rounding error of a division.
    const number = toNumber(toText(value).replace(/%$/, 'e-2'));
    return number >= 0 && number <= 1 ? number : undefined;
  },
};

function readUrl(value: unknown, pattern: RegExp): string | undefined {
  const url = `${value}`;
  return pattern.test(url) && URL.canParse(url) ? url : undefined;
}

export const webAddress: Kind<string> = {
  placeholder: 'URL',
  needs: 'a URL that starts with http:// or https://',
  isSecret: true,
  read: (value) => readUrl(value, /^https?:\/\//i),
};

export const redisAddress: Kind<string> = {
  placeholder: 'URL',
  needs: 'a URL such as redis://host:6379, or rediss://host/1 for TLS and database 1',
  isSecret: true,
  read: (value) => readUrl(value, /^rediss?:\/\/[^/]+(\/\d*)?(\?|$)/),
};

/** The name is a token, as RFC 9110, section 5.1, requires. The value is printable ASCII. */
const HEADER_LINE = /^\s*([\w!#$%&'*+.^`|~-]+) *: *([\x20-\x7e\t]*?)\s*$/;

export const header: Kind<[name: string, value: string]> = {
  placeholder: '"NAME: VALUE"',
  needs: 'a header written as "Name: value"',
  isSecret: true,
  read: (value) => {
    const [, name, content = ''] = HEADER_LINE.exec(toText(value)) ?? [];
    return name === undefined ? undefined : [name, content];
  },
};

export const namedValue: Kind<[name: string, value: string]> = {
  placeholder: 'NAME=VALUE',
  needs: 'a name and a value, such as owner=acme',
  isSecret: true,
  read: (value) => {
    const [, name, content = ''] = /^([^=]+)=(.*)$/s.exec(toText(value)) ?? [];
    return name === undefined ? undefined : [name.trim(), content];
  },
};

export const pathGlob: Kind<string> = {
  placeholder: 'GLOB',
  needs: 'a path that starts with / or *, such as /internal/**',
  read: (value) => (/^[/*]/.test(toText(value)) ? toText(value) : undefined),
};

export const ruleName: Kind<string> = {
  placeholder: 'CODE',
  needs: 'the name of a rule, such as format or undocumentedProperty',
  choices: RULE_NAMES,
  read: (value) => RULE_NAMES.find((name) => name === value),
};

/** A config file or a program gives the objects themselves, and a flag or a variable their JSON. */
export const objects: Kind<JsonObject[]> = {
  placeholder: 'JSON',
  needs: 'a list of objects',
  isSecret: true,
  read(value) {
    const items = [typeof value === 'string' ? tryParseJson(value) : value].flat();
    return items.every(isObject) ? items : undefined;
  },
};
