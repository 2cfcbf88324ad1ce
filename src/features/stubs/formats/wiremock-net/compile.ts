import { Fields } from '../../../../base/fields.ts';
import { Problem } from '../../../../core/http/problem.ts';
import type { State } from '../../../../core/store/store.ts';
import type { Resolver, ResponseDefinition, StubDefinition, Turn } from '../../definition.ts';
import type { StubRow } from '../../tables.ts';
import type { Folders } from './body-files.ts';
import { describeEndpoint } from './matching/endpoint.ts';
import { compileChecks } from './matching/request.ts';
import { compileResponse } from './response.ts';
import { readFlag, readText } from './scalars.ts';
import { advanceScenario, explainWrongState, readScenarioStep } from './scenarios.ts';

/** Returns the reason why a mapping cannot answer now, if there is one. */
type Gate = (state: State) => string | undefined;

function readTime(fields: Fields, key: string): number | undefined {
  if (!fields.has(key)) return undefined;
  const time = fields.compile(key, Date.parse);
  return Number.isNaN(time) ? fields.fail(key, `"${key}" must be a time in ISO 8601`) : time;
}

function compileTimeGate(settings: Fields): Gate {
  const start = readTime(settings, 'Start');
  const seconds = settings.number('TTL') ?? Infinity;
  // WireMock.Net counts a TTL that has no start from each request, so it never runs out.
  const end = readTime(settings, 'End') ?? (start ?? Infinity) + seconds * 1000;
  return () => {
    const now = Date.now();
    return now >= (start ?? now) && now <= end ? undefined : 'Its TimeSettings exclude this time.';
  };
}

/** WireMock.Net's clients read the cause of a failure in `Status`. */
function withStatus(build: () => ResponseDefinition): ResponseDefinition {
  try {
    return build();
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    throw new Problem(error.code, error.message, { Status: error.message });
  }
}

function compileResolver(
  mapping: Fields,
  sample: ResponseDefinition,
  build: ((turn: Turn) => ResponseDefinition) | undefined,
): Resolver | undefined {
  const step = readScenarioStep(mapping);
  const timeSettings = mapping.object('TimeSettings');
  const probability = mapping.number('Probability', 0, 1);
  const gates: Gate[] = [];
  if (readFlag(mapping, 'IsDisabled')) gates.push(() => 'It is disabled.');
  if (timeSettings) gates.push(compileTimeGate(timeSettings));
  if (step) gates.push((state) => explainWrongState(step, state));
  if (!build && gates.length === 0 && probability === undefined) return undefined;

  const findReason: Gate = (state) => gates.map((gate) => gate(state)).find(Boolean);
  return {
    changesState: step !== undefined,
    resolve(turn) {
      if (findReason(turn.state) || Math.random() >= (probability ?? 1)) return undefined;
      const response = build ? withStatus(() => build(turn)) : sample;
      if (step && turn.draft) advanceScenario(step, turn.draft);
      return response;
    },
    explainRefusal: (state) => findReason(state) ?? `Its Probability is ${probability}.`,
  };
}

export function compileNetMapping(row: StubRow): StubDefinition {
  const mapping = new Fields(row.mapping);
  const folders = row.shared as Folders | undefined;
  const request = mapping.object('Request') ?? mapping.fail('Request', '"Request" is missing');
  const checks = compileChecks(request, folders);
  const { endpoint, prefix } = describeEndpoint(request);
  const { sample, build } = compileResponse(mapping, folders);
  const conditionCount = checks.length + Number(mapping.has('Scenario'));
  return {
    name: readText(mapping, 'Title') || undefined,
    pattern: { checks, prefix, matchPathVariables: () => undefined },
    endpoint,
    priority: mapping.number('Priority') ?? 0,
    // Between mappings with as many conditions, the likelier one is tried first.
    specificity: conditionCount + (mapping.number('Probability') ?? 0) / 2,
    responses: [sample],
    resolver: compileResolver(mapping, sample, build),
    isPersistent: readFlag(mapping, 'SaveToFile'),
    warnings: mapping.warnings,
  };
}
