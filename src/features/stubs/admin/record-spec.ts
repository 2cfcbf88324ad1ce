import type { Fields } from '../../../base/fields.ts';
import type { JsonObject } from '../../../base/json.ts';

const SPEC_KEYS = [
  'targetBaseUrl',
  'filters',
  'captureHeaders',
  'requestBodyPattern',
  // The Java client sends `requestBodyPattern` under this name.
  'requestBodyPatternFactory',
  'extractBodyCriteria',
  'outputFormat',
  'persist',
  'repeatsAsScenarios',
  'transformers',
  'transformerParameters',
];
const SIZE_UNITS = ['', 'k', 'm', 'g'];

/** Reads a size such as `2048` or `"1.5 kb"`. A missing one sets no limit. */
function readSize(criteria: Fields, key: string): number {
  if (!criteria.has(key)) return Number.MAX_SAFE_INTEGER;
  const text = String(criteria.value[key]).trim().toLowerCase().replace(',', '.');
  const [, amount, unit = ''] = /^(\d+(?:\.\d+)?)\s*([kmg]?)b?$/.exec(text) ?? [];
  if (amount === undefined) criteria.fail(key, `"${key}" must be a size, such as "10 kb"`);
  return Number(amount) * 1024 ** SIZE_UNITS.indexOf(unit);
}

/** Reads the body of a request that starts a recording or takes a snapshot. */
export function readRecordSpec(fields: Fields): JsonObject {
  const { value } = fields.allow(SPEC_KEYS);
  const criteria = fields.object('extractBodyCriteria');
  const bodyPattern =
    fields.object('requestBodyPattern') ?? fields.object('requestBodyPatternFactory');
  return {
    ...value,
    captureHeaders: fields.object('captureHeaders')?.value,
    requestBodyPattern: bodyPattern?.value,
    inlineLimits: criteria && {
      text: readSize(criteria, 'textSizeThreshold'),
      binary: readSize(criteria, 'binarySizeThreshold'),
    },
  };
}
