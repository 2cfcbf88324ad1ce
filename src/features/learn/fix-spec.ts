// Fixes a spec in rounds, because one fix can uncover the need for another.
import { InputError } from '../../base/input-error.ts';
import { asObject, canonicalJson } from '../../base/json.ts';
import { getOrCreate } from '../../base/memo.ts';
import type { Source } from '../../base/source.ts';
import { type Contract, loadContract, type SpecOptions } from '../../core/contract/load.ts';
import { Redactor } from '../../core/exchange/redaction/redactor.ts';
import { describeMismatch, formatPath } from '../../core/validation/violation.ts';
import type { Call } from './call.ts';
import { applyFixes, describeWrittenPlace } from './fixes/overlay.ts';
import { REASONS_OF_WHOLE } from './fixes/property-fixes.ts';
import { type CountedFix, planRound, type Round, type RoundSettings } from './fixes/round.ts';
import type { Secrets } from './secrets.ts';
import type { SpecVersion } from './shapes/schema-writer.ts';

/** A body shows at most 100 violations at a time, so a large one may take several rounds. */
const MAX_ROUNDS = 12;

/** Drift that was not fixed. */
export interface Unfixed {
  /** `GET /books 200: response body[].price: expected a number, found the string "9.99"` */
  message: string;
  reason: string;
  /** The file and the line. It is empty for a part that was itself learned. */
  place: string;
  count: number;
}

export interface FixedSpec extends Pick<Round, 'unexplained' | 'uncheckedCount'> {
  /** The spec with all fixes applied. */
  contract: Contract;
  fixes: CountedFix[];
  unfixed: Unfixed[];
}

export interface FixSettings extends Omit<RoundSettings, 'version' | 'findObstacle'> {
  loadOptions: SpecOptions;
  findObstacle(source: Source, contract: Contract): string | undefined;
}

export function getSpecVersion({ roots: [root] }: Contract): SpecVersion {
  const { openapi, swagger } = asObject(root?.value);
  if (swagger !== undefined) return '2.0';
  if (openapi === undefined)
    throw new InputError(
      `Only OpenAPI and Swagger can be fixed, and ${root?.name} is a Postman collection.`,
    );
  return /^3($|\.0)/.test(String(openapi)) ? '3.0' : '3.1';
}

/** Violations of one rule at one place of the spec are listed once. */
function groupUnfixed(unfixed: Round['unfixed'], secrets: Secrets): Unfixed[] {
  const groups = new Map<string, { entry: Omit<Unfixed, 'count'>; calls: Set<Call> }>();
  for (const [{ violation, call, exchange, operation }, reason] of unfixed) {
    const { rule, side, source = operation.source } = violation;
    const isOfName = /^(required|undocumented)/.test(rule) && !REASONS_OF_WHOLE.includes(reason);
    const key = [
      source.file.name,
      source.pointer,
      rule,
      side,
      reason,
      isOfName && violation.path.at(-1),
    ].join('\n');
    const create = () => {
      const safe = new Redactor(exchange).violation(violation);
      const path = safe.path.map((step) =>
        typeof step === 'string' && step.length > 15 && secrets.covers(step) ? '*' : step,
      );
      const found = secrets.covers(safe.found) ? 'a value that is hidden' : safe.found;
      const heading =
        side === 'response' ? `${operation.name} ${call.reply.status}` : operation.name;
      const message = `${heading}: ${`${side} ${formatPath(path, true)}`.trim()}: ${describeMismatch({ ...safe, found })}`;
      return {
        entry: { message, reason, place: describeWrittenPlace(source) },
        calls: new Set<Call>(),
      };
    };
    getOrCreate(groups, key, create).calls.add(call);
  }
  return [...groups.values()].map(({ entry, calls }) => ({ ...entry, count: calls.size }));
}

const identify = ({ source, edits }: CountedFix): string =>
  canonicalJson([source.file.name, edits]);

export async function fixSpec(
  spec: string | object,
  calls: readonly Call[],
  settings: FixSettings,
): Promise<FixedSpec> {
  const fixes: CountedFix[] = [];
  // A fix that has not helped must not be made a second time.
  const made = new Set<string>();
  for (let count = 1; ; count++) {
    const contract = await loadContract([spec], {
      ...settings.loadOptions,
      warn: () => {},
      skipsExampleFiles: true,
      edit: (document) => applyFixes(document, fixes),
    });
    const plan = (findObstacle: RoundSettings['findObstacle']): Round =>
      planRound(calls, contract, { ...settings, version: getSpecVersion(contract), findObstacle });
    let round = plan((source) => settings.findObstacle(source, contract));
    const fresh = round.fixes.filter((fix) => !made.has(identify(fix)));
    if (fresh.length === 0 || count === MAX_ROUNDS) {
      if (round.fixes.length > 0)
        round = plan(
          (source) => settings.findObstacle(source, contract) ?? 'the usual fix does not help here',
        );
      return { ...round, contract, fixes, unfixed: groupUnfixed(round.unfixed, settings.secrets) };
    }
    for (const fix of fresh) made.add(identify(fix));
    fixes.push(...fresh);
  }
}
