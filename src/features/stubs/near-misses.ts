import { decodeUtf8 } from '../../base/bytes.ts';
import { describeSpecPlace } from '../../base/source.ts';
import type { Exchange } from '../../core/exchange/exchange.ts';
import { Redactor } from '../../core/exchange/redaction/redactor.ts';
import { NO_BODY } from '../../core/http/message.ts';
import type { State } from '../../core/store/store.ts';
import { type Check, measureDistance } from './matching/request-pattern.ts';
import type { RequestView } from './matching/request-view.ts';
import { getStubLabel } from './staleness.ts';
import { chooseResponse, findFailedCheck, type Stub } from './stub.ts';
import { SCENARIOS, STARTED } from './tables.ts';

const MAX_SHOWN_LENGTH = 200;

export function findNearestStubs(
  stubs: readonly Stub[],
  view: RequestView,
  count = 3,
): { stub: Stub; distance: number }[] {
  return stubs
    .filter(({ isCatchAll }) => !isCatchAll)
    .map((stub) => ({ stub, distance: measureDistance(stub.pattern, view) }))
    .sort((a, b) => a.distance - b.distance)
    .slice(0, count);
}

/** The text goes to the log, so credentials are redacted from both values. */
function describeDifference(check: Check, view: RequestView, exchange: Exchange): string {
  const redactor = new Redactor(exchange);
  // A label is a location and a name, as in "header Accept".
  const [, name = ''] = /^(?:header|query|form field|path) (.*)/.exec(check.label) ?? [];
  const fieldName = check.label.startsWith('cookie') ? 'cookie' : name;
  const show = (text: string | undefined): string => {
    if (text === undefined || text === '') return 'none';
    if (text === exchange.request.target) return redactor.target();
    const redacted =
      text === view.text
        ? decodeUtf8(redactor.message('request').body ?? NO_BODY)
        : redactor.value(fieldName, text);
    return redacted.slice(0, MAX_SHOWN_LENGTH);
  };
  const expected = show(check.expected);
  const actual = show(check.actual(view));
  return `It differs in the ${check.label}: expected ${expected}, found ${actual}`;
}

function describeReason(stub: Stub, view: RequestView, exchange: Exchange, state: State): string {
  const failed = findFailedCheck(stub.pattern.checks, view);
  if (failed) return describeDifference(failed, view, exchange);
  if (stub.resolver) return stub.resolver.explainRefusal(state);

  const response = chooseResponse(stub, view);
  if (!response) {
    const summary = 'None of its responses applies.';
    const unmet = findFailedCheck(stub.responses[0]?.condition ?? [], view);
    return unmet ? `${summary} ${describeDifference(unmet, view, exchange)}` : summary;
  }
  if (stub.scenario?.required !== undefined) {
    const { name, required } = stub.scenario;
    const current = state.rows(SCENARIOS).get(name) ?? STARTED;
    return `It needs the scenario "${name}" in the state "${required}", not "${current}".`;
  }
  return response.conversation ? 'It needs a WebSocket, with its subprotocol.' : 'It is used up.';
}

/** Names the stub that came nearest to a request, and says why it did not answer. */
export function explainMiss(
  stubs: readonly Stub[],
  view: RequestView,
  exchange: Exchange,
  state: State,
): string {
  const stub = findNearestStubs(stubs, view, 1)[0]?.stub;
  if (!stub) return '';
  // The query is left out, because it may hold a credential.
  const [name] = getStubLabel(stub).split('?');
  const place = stub.row.place ? ` (${describeSpecPlace(stub.row.place)})` : '';
  return `The nearest stub is "${name}"${place}. ${describeReason(stub, view, exchange, state)}`;
}
