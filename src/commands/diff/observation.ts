import type { Source } from '../../base/source.ts';
import type { Operation } from '../../core/contract/model.ts';
import type { HttpRequest, Reply } from '../../core/http/message.ts';
import type { Side } from '../../core/schema/schema.ts';
import type { RequestInput } from '../../core/validation/request.ts';
import {
  type ChangeRule,
  type Effect,
  isHarmful,
  type Level,
  type Pair,
  type Use,
  type Witness,
} from './change.ts';
import type { PairGraph } from './schemas/graph.ts';

/** A recorded call or a stub's response, as the old spec reads it. */
export interface Traffic {
  /** A stub has no request. */
  request?: HttpRequest;
  input?: RequestInput;
  reply: Reply;
}

/** A change as one operation shows it. Observations with the same identity become one entry. */
export interface Observation {
  rule: ChangeRule;
  /** The level if no witness is found. Without one, the change is then not reported. */
  level: Level | undefined;
  /** The level if a witness is found. Without one, none is searched for. */
  provenLevel?: Level;
  subject: string;
  /** Completes a sentence about the subject, as in "is now required". */
  phrase: string;
  /** What the subject belongs to, if its name does not say: an operation, or a shared part. */
  owner: string;
  detail: unknown;
  /** The place in the new spec. */
  source: Source;
  removedFrom?: Source;
  use: Use;
  /** The operation of the old spec, to which traffic is routed. */
  operation: Operation | undefined;
  affects?(traffic: Traffic): boolean;
  findWitness?(): Witness | undefined;
  /** How deep in the message the change is. The shallowest use gives the shortest witness. */
  depth?: number;
}

/** The request or one response of an operation that both specs have. */
export interface MessageContext {
  operations: Pair<Operation>;
  use: Use;
  /** Who sends the message: clients for `request`, and the API for `response`. */
  flow: Side;
  /** Whether some traffic has such a message. */
  includes(traffic: Traffic): boolean;
  graph: PairGraph;
  observations: Observation[];
}

export const judgeEffect = (effect: Effect, flow: Side): Level =>
  isHarmful(effect, flow) ? 'breaking' : 'safe';

/** A part that operations share, such as a parameter, is named by its place and not by theirs. */
export function findOwner(
  { operations, use }: MessageContext,
  sources: Partial<Pair<Source>>,
): string {
  const version = sources.new ? 'new' : 'old';
  const { file, pointer } = sources[version] ?? operations[version].source;
  const own = operations[version].source;
  const isOwn = file === own.file && `${pointer}/`.startsWith(`${own.pointer}/`);
  if (isOwn) return [use.operation, use.side, use.status].join(' ');
  const fileName = file === own.file ? '' : file.name.replace(/.*[/\\:]/, '');
  return fileName + pointer.split('/', 4).join('/');
}

type Fields = Pick<Observation, 'rule' | 'subject' | 'phrase' | 'affects'> & {
  level: Level;
  detail?: unknown;
  /** Where the subject is declared in each spec that has it. */
  sources?: Partial<Pair<Source>>;
  owner?: string;
};

/** Records a change that is not inside a schema. */
export function observe(
  context: MessageContext,
  { sources = {}, affects, ...fields }: Fields,
): void {
  const { operations, use, includes } = context;
  context.observations.push({
    owner: findOwner(context, sources),
    detail: undefined,
    ...fields,
    source: sources.new ?? operations.new.source,
    removedFrom: sources.new ? undefined : sources.old,
    use,
    operation: operations.old,
    affects: (traffic) =>
      fields.level !== 'safe' && includes(traffic) && (affects?.(traffic) ?? true),
  });
}
