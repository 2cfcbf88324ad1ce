import { extname } from 'node:path';
import { InputError } from '../../contract/input-error.ts';
import { listOf } from '../../schema/wording.ts';
import type { Verdict } from '../verdict.ts';
import { toHtml } from './html.ts';
import { toJUnit } from './junit.ts';
import { toMarkdown } from './markdown.ts';
import { toSarif } from './sarif.ts';

type Format = (verdict: Verdict) => string;

const FORMATS = new Map<string, Format>([
  ['.json', (verdict) => `${JSON.stringify(verdict, undefined, 2)}\n`],
  ['.xml', toJUnit],
  ['.sarif', toSarif],
  ['.md', toMarkdown],
  ['.html', toHtml],
]);

export function formatFor(path: string): Format {
  const format = FORMATS.get(extname(path.toLowerCase().replace(/\.sarif\.json$/, '.sarif')));
  if (format) return format;
  throw new InputError(`The name of the report ${path} must end in ${listOf([...FORMATS.keys()])}.`);
}
