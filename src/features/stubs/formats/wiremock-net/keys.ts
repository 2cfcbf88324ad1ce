// WireMock.Net reads keys in any case. They are given their usual spelling once, when they come in.
import { MappingError } from '../../../../base/fields.ts';
import { isObject, type JsonObject } from '../../../../base/json.ts';
import { didYouMean } from '../../../../base/nearest.ts';

/** Maps each key to the shape of its value, or to null if the value is the user's own. */
export interface Shape {
  [key: string]: Shape | null;
}

export const toShape = (keys: string): Shape =>
  Object.fromEntries(keys.split(/\s+/).map((key) => [key, null]));

const MATCHER: Shape = {
  ...toShape(`Name Pattern Patterns PatternAsFile IgnoreCase RejectOnMatch MatchOperator Regex
    IgnoreArrayOrder ContentTypeMatcher ContentDispositionMatcher ContentTransferEncodingMatcher
    ContentMatcher CustomScalars ProtoBufMessageType`),
  XmlNamespaceMap: toShape('Prefix Uri'),
};
const MATCHERS: Shape = { Matchers: MATCHER, MatchOperator: null };
const NAMED_MATCHERS: Shape = { ...MATCHERS, ...toShape('Name IgnoreCase RejectOnMatch Values') };
const CONTENT = toShape(`Headers Body BodyAsJson UseTransformer TransformerType
  TransformerReplaceNodeOptions Delay MinimumRandomDelay MaximumRandomDelay`);
const WEBHOOK: Shape = { Request: { ...CONTENT, ...toShape('Url Method') } };

export const REQUEST: Shape = {
  ...toShape('Methods MethodsRejectOnMatch MethodsMatchOperator HttpVersion EarlyMatcherType'),
  ClientIP: MATCHERS,
  Path: MATCHERS,
  Url: MATCHERS,
  Headers: NAMED_MATCHERS,
  Cookies: NAMED_MATCHERS,
  Params: NAMED_MATCHERS,
  Body: { ...MATCHERS, Matcher: MATCHER, MatcherName: null },
};

export const MAPPING: Shape = {
  ...toShape(`Guid UpdatedAt Title Description Priority Scenario WhenStateIs SetStateTo
    TimesInSameState SaveToFile UseWebhooksFireAndForget Data Probability IsDisabled
    ProtoDefinition ProtoDefinitions`),
  TimeSettings: toShape('Start End TTL'),
  Request: REQUEST,
  Response: {
    ...CONTENT,
    ...toShape(`StatusCode BodyDestination BodyAsJsonIndented BodyAsBytes BodyAsFile
      BodyAsFileIsCached UseTransformerForBodyAsFile HeadersRaw TrailingHeaders ProxyUrl
      ProxyUrlReplaceSettings X509Certificate2ThumbprintOrSubjectName WebProxy ProtoDefinition
      ProtoDefinitions ProtoBufMessageType`),
    BodyEncoding: toShape('CodePage EncodingName WebName'),
    Fault: toShape('Type Percentage'),
  },
  Webhook: WEBHOOK,
  Webhooks: WEBHOOK,
};

/** Unknown keys are dropped, as WireMock.Net drops them, and each is added to `warnings`. */
export function normalizeKeys(
  value: unknown,
  shape: Shape,
  warnings: MappingError[] = [],
  path: (string | number)[] = [],
): unknown {
  if (Array.isArray(value)) {
    return value.map((item, i) => normalizeKeys(item, shape, warnings, [...path, i]));
  }
  if (!isObject(value)) return value;
  const known = Object.keys(shape);
  const normalized: JsonObject = {};
  for (const [written, child] of Object.entries(value)) {
    if (child === null) continue;
    const key = known.find((name) => name.toLowerCase() === written.toLowerCase());
    const childPath = [...path, written];
    if (key === undefined) {
      const message = `"${written}" is not a known field, and is ignored.`;
      warnings.push(new MappingError(childPath, message + didYouMean(written, known)));
      continue;
    }
    const childShape = shape[key];
    normalized[key] = childShape ? normalizeKeys(child, childShape, warnings, childPath) : child;
  }
  return normalized;
}
