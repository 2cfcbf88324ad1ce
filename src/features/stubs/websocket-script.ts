import { encodeUtf8 } from '../../base/bytes.ts';
import type { Fields } from '../../base/fields.ts';
import { stringifyJson } from '../../base/json.ts';
import { MAX_DELAY_MS } from '../../core/exchange/pause.ts';
import { compileMatcher, type Matcher } from './matching/matchers.ts';
import { compileTemplate, type Template } from './templates/render.ts';

/** What a stub does on a WebSocket when something happens. */
export interface Action {
  send?: Template;
  /** Goes to every connection of the stub in the same sandbox. */
  broadcast?: Template;
  close?: { code: number; reason: string };
}

export interface Conversation {
  subprotocol?: string;
  echo: boolean;
  onOpen: Action[];
  /** The first that matches answers. */
  onMessage: (Action & { matches: Matcher })[];
  timers: (Action & { ms: number; repeats: boolean })[];
}

const ACTION_KEYS = ['send', 'broadcast', 'close'];

export function readClose(fields: Fields | undefined): Action['close'] {
  const [code = 1000, reason = ''] = [
    fields?.allow(['code', 'reason']).number('code', 1000, 4999),
    fields?.text('reason'),
  ];
  if (code < 3000 && (code > 1014 || (code >= 1004 && code <= 1006)))
    fields?.fail('code', `A server cannot close with the code ${code}`);
  if (encodeUtf8(reason).length > 123) fields?.fail('reason', 'A reason may have 123 bytes');
  return fields && { code, reason };
}

function actionOf(fields: Fields, others: string[]): Action {
  const template = (key: string): Template | undefined => {
    const value = fields.value[key];
    return value === undefined
      ? undefined
      : compileTemplate(
          typeof value === 'string' ? value : stringifyJson(value, 1).replace(/\n */g, ' '),
        );
  };
  fields.allow([...ACTION_KEYS, ...others]);
  return {
    send: template('send'),
    broadcast: template('broadcast'),
    close: readClose(fields.object('close')),
  };
}

export function compileConversation(fields: Fields): Conversation {
  fields.allow(['subprotocol', 'echo', 'onOpen', 'onMessage', 'timers']);
  return {
    subprotocol: fields.text('subprotocol'),
    echo: fields.flag('echo'),
    onOpen: fields.list('onOpen').map((action) => actionOf(action, [])),
    onMessage: fields.list('onMessage').map((action) => {
      const matcher = action.object('match');
      return {
        ...actionOf(action, ['match']),
        matches: matcher ? compileMatcher(matcher) : () => true,
      };
    }),
    timers: fields.list('timers').map((action) => {
      const key =
        action.oneOf(['every', 'after']) ??
        action.fail('', 'A timer needs "every" or "after", in milliseconds');
      return {
        ...actionOf(action, ['every', 'after']),
        ms: action.number(key, key === 'every' ? 10 : 0, MAX_DELAY_MS) as number,
        repeats: key === 'every',
      };
    }),
  };
}
