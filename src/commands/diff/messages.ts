// Compares the request and the responses of an operation that both specs have.
import {
  findResponse,
  type OperationDetails,
  type ResponseSpec,
} from '../../core/contract/model.ts';
import type { Side } from '../../core/schema/schema.ts';
import { mapPair, type Pair } from './change.ts';
import { compareContent } from './content.ts';
import { judgeEffect, type MessageContext, observe } from './observation.ts';
import { compareParameters } from './parameters.ts';
import { compareSecurity } from './security.ts';

type OperationContext = Omit<MessageContext, 'flow' | 'includes'>;

function compareRequests(context: MessageContext, details: Pair<OperationDetails>): void {
  compareSecurity(
    context,
    mapPair(details, ({ security }) => security),
  );
  compareParameters(
    context,
    mapPair(details, ({ parameters, strayParameters = [] }) => [...parameters, ...strayParameters]),
  );
  const bodies = mapPair(details, ({ body }) => body);
  const isRequired = mapPair(bodies, (body) => body?.required === true);
  if (bodies.new && isRequired.old !== isRequired.new) {
    observe(context, {
      rule: 'required',
      level: judgeEffect(isRequired.new ? 'narrows' : 'widens', context.flow),
      subject: 'body',
      phrase: isRequired.new ? 'is now required' : 'is no longer required',
      detail: isRequired.new,
      sources: { new: bodies.new.source },
      affects: ({ input }) => input?.media === undefined,
    });
  }
  compareContent(
    context,
    mapPair(bodies, (body) => body?.content ?? []),
  );
}

const isSuccess = ({ status }: ResponseSpec): boolean => status[0] === '2';

/** A status is paired with its range, as `200` with `2XX`, unless both specs have it exactly. */
function findCounterpart(
  response: ResponseSpec,
  own: ResponseSpec[],
  others: ResponseSpec[],
): ResponseSpec | undefined {
  const find = (status: string): ResponseSpec | undefined =>
    others.find((other) => other.status === status);
  // If `default` is the only response, it describes success.
  const onlyDefault =
    others.length === 1 && isSuccess(response) && !own.some(({ status }) => status === 'default');
  return (
    find(response.status) ??
    find(`${response.status[0]}XX`) ??
    (onlyDefault ? find('default') : undefined)
  );
}

function compareResponses(
  operation: OperationContext,
  lists: Pair<ResponseSpec[]>,
  flow: Side,
): void {
  const createContext = (status: string, old?: ResponseSpec): MessageContext => ({
    ...operation,
    flow,
    use: { ...operation.use, side: 'response', status },
    includes: ({ reply }) => old !== undefined && findResponse(lists.old, reply.status) === old,
  });
  const pairs: Pair<ResponseSpec | undefined>[] = [
    ...lists.old.map((old) => ({ old, new: findCounterpart(old, lists.old, lists.new) })),
    ...lists.new
      .filter(({ status }) => !lists.old.some((old) => old.status === status))
      .map((now) => ({ old: findCounterpart(now, lists.new, lists.old), new: now })),
  ];
  for (const { old, new: now } of pairs) {
    const response = (now ?? old) as ResponseSpec;
    const context = createContext(response.status, old);
    if (old && now) {
      compareParameters(context, { old: old.headers, new: now.headers });
      compareContent(context, { old: old.content, new: now.content });
      continue;
    }
    if (pairs.some((pair) => pair.old && pair.new && [pair.old, pair.new].includes(response)))
      continue;
    // Clients must expect errors that are not listed, but they act on the exact status of a
    // success.
    const ofSuccess = old ? 'breaking' : 'warning';
    const isSafe =
      !isSuccess(response) || (flow === 'request' && !old) || !lists.old.some(isSuccess);
    observe(context, {
      rule: 'status',
      level: isSafe ? 'safe' : ofSuccess,
      subject: `response ${response.status}`,
      phrase: old ? 'was removed' : 'was added',
      detail: old ? 'removed' : 'added',
      sources: { old: old?.source, new: now?.source },
    });
  }
}

/** `isOutgoing` marks a callback or a webhook, whose request the API sends. */
export function compareMessages(operation: OperationContext, isOutgoing: boolean): void {
  const details = mapPair(operation.operations, (version) => version.details());
  const request: MessageContext = {
    ...operation,
    flow: isOutgoing ? 'response' : 'request',
    use: { ...operation.use, side: 'request' },
    includes: (traffic) => traffic.request !== undefined,
  };
  compareRequests(request, details);
  compareResponses(
    operation,
    mapPair(details, ({ responses }) => responses),
    isOutgoing ? 'request' : 'response',
  );
}
