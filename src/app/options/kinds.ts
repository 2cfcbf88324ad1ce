import { parseQuantity, parseRange, SIZE_UNITS, TIME_UNITS } from '../../base/quantity.ts';
import { formatList } from '../../base/wording.ts';
import { MAX_DELAY_MS } from '../../core/exchange/pause.ts';

/** What an option takes. `read` gets text from a flag or a variable, or any value from a file or a program. */
export interface Kind<Value> {
  /** For `--help`, as in `--port N`. A switch has none. */
  placeholder?: string;
  needs: string;
  /** Undefined if the value will not do. */
  read(value: unknown): Value | undefined;
  /** The values that the shell offers as completions. */
  choices?: readonly string[];
  isList?: boolean;
  /** A path in a config file is relative to that file. */
  isPath?: boolean;
  /** Its value is never shown in an error. */
  isSecret?: boolean;
}

const textOf = (value: unknown): string =>
  typeof value === 'object' || typeof value === 'boolean' ? '' : String(value);

export const toggle: Kind<boolean> = {
  needs: 'true or false',
  read: (value) =>
    /^(true|1|yes|on)$/i.test(`${value}`)
      ? true
      : /^(false|0|no|off)$/i.test(`${value}`)
        ? false
        : undefined,
};

export const text = (placeholder: string): Kind<string> => ({
  placeholder,
  needs: 'a value',
  read: (value) => textOf(value) || undefined,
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
    read: (value) =>
      [Number(textOf(value).replace(/%$/, '') || NaN)].find(
        (n) => n >= min && n <= max && (!isWhole || Number.isInteger(n)),
      ),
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
  most: number,
): Kind<number> {
  return {
    placeholder,
    needs,
    read: (value) =>
      [parseQuantity(textOf(value), units)].find((total) => total > 0 && total <= most),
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
  read: (value) =>
    [Number(textOf(value).replace(/%$/, 'e-2') || NaN)].find((n) => n >= 0 && n <= 1),
};

export const webAddress: Kind<string> = {
  placeholder: 'URL',
  needs: 'a URL that starts with http:// or https://',
  isSecret: true,
  read: (value) =>
    /^https?:\/\//i.test(`${value}`) && URL.canParse(`${value}`) ? `${value}` : undefined,
};

export const redisAddress: Kind<string> = {
  placeholder: 'URL',
  needs: 'a URL such as redis://host:6379, or rediss://host/1 for TLS and database 1',
  isSecret: true,
  read: (value) =>
    /^rediss?:\/\/[^/]+(\/\d*)?(\?|$)/.test(`${value}`) && URL.canParse(`${value}`)
      ? `${value}`
      : undefined,
};

export const header: Kind<[name: string, value: string]> = {
  placeholder: '"NAME: VALUE"',
  needs: 'a header written as "Name: value"',
  isSecret: true,
  read: (value) => {
    const [, name, content = ''] =
      /^\s*([\w!#$%&'*+.^`|~-]+) *: *([\x20-\x7e\t]*?)\s*$/.exec(textOf(value)) ?? [];
    return name === undefined ? undefined : [name, content];
  },
};
