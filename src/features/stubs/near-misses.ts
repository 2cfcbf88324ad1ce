import { decodeUtf8 } from '../../base/bytes.ts';
import { describeSpecPlace } from '../../base/source.ts';
import type { Exchange } from '../../core/exchange/exchange.ts';
import { Redactor } from '../../core/exchange/redaction/redactor.ts';
import { NO_BODY } from '../../core/http/message.ts';
import type { State } from '../../core/store/store.ts';
import { distanceOf } from './matching/request-pattern.ts';
import type { RequestView } from './matching/request-view.ts';
import { nameOf } from './staleness.ts';
import type { Stub } from './stub.ts';
import { SCENARIOS, STARTED } from './tables.ts';

export function nearestStubs(
  stubs: readonly Stub[],
  view: RequestView,
  count = 3,
): { stub: Stub; distance: number }[] {
  return stubs
    .map((stub) => ({ stub, distance: distanceOf(stub.pattern, view) }))
    .sort((a, b) => a.distance - b.distance)
    .slice(0, count);
}

/** Names the stub that came nearest, and the first line in which it differs. It goes to the log, so it has no credential. */
export function explainMiss(
  stubs: readonly Stub[],
  view: RequestView,
  exchange: Exchange,
  state: State,
): string {
  const { stub } = nearestStubs(stubs, view, 1)[0] ?? {};
  if (!stub) return '';
  const heading = `The nearest stub is "${nameOf(stub).split('?')[0]}"${stub.row.place ? ` (${describeSpecPlace(stub.row.place)})` : ''}`;
  const line = stub.pattern.checks.find((check) => !check.passes(view));
  const { name = '', required } = stub.scenario ?? {};
  if (!line && required !== undefined)
    return `${heading}. It needs the scenario "${name}" in the state "${required}", not "${state.rows(SCENARIOS).get(name) ?? STARTED}".`;
  if (!line)
    return `${heading}. It ${stub.conversation ? 'needs a WebSocket, with its subprotocol' : 'is used up'}.`;
  const redactor = new Redactor(exchange);
  // The label of a line is its place and its name, as in "header Accept".
  const [, fieldName = ''] = /^(?:header|query|form field|path) (.*)/.exec(line.label) ?? [];
  const show = (text: string | undefined): string => {
    if (text === undefined || text === '') return 'none';
    if (text === exchange.request.target) return redactor.target();
    if (text === view.text)
      return decodeUtf8(redactor.message('request').body ?? NO_BODY).slice(0, 200);
    return redactor
      .value(line.label.startsWith('cookie') ? 'cookie' : fieldName, text)
      .slice(0, 200);
  };
  return `${heading}. It differs in the ${line.label}: expected ${show(line.expected)}, found ${show(line.actual(view))}`;
}
