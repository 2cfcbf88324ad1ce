import { encodeUtf8 } from '../../base/bytes.ts';
import type { Fields } from '../../base/fields.ts';
import { stringifyJson } from '../../base/json.ts';
import { MAX_DELAY_MS } from '../../core/exchange/pause.ts';
import { compileMatcher, type Matcher } from './matching/matchers.ts';
import { compileTemplate, type Template } from './templates/render.ts';

/** What a stub does on a WebSocket when something happens. */
export interface Action {
  send?: Template;
  /** This goes to every connection of the stub in the same sandbox. */
  broadcast?: Template;
  close?: { code: number; reason: string };
}

/** The script of a WebSocket stub. */
export interface Conversation {
  subprotocol?: string;
  /** Whether a message that no action matches is sent back. */
  echo: boolean;
  onOpen: Action[];
  /** Only the first action that matches a message runs. */
  onMessage: (Action & { matches: Matcher })[];
  timers: (Action & { ms: number; repeats: boolean })[];
}

const ACTION_KEYS = ['send', 'broadcast', 'close'];
/** A control frame holds 125 bytes, and the code takes two (RFC 6455, sections 5.5 and 5.5.1). */
const MAX_REASON_BYTES = 123;
const MIN_INTERVAL_MS = 10;

/** These codes are reserved or unassigned (RFC 6455, section 7.4). */
function isReservedCloseCode(code: number): boolean {
  return (code >= 1004 && code <= 1006) || (code > 1014 && code < 3000);
}

export function readClose(fields: Fields | undefined): Action['close'] {
  if (!fields) return undefined;
  fields.allow(['code', 'reason']);
  const code = fields.number('code', 1000, 4999) ?? 1000;
  const reason = fields.text('reason') ?? '';
  if (isReservedCloseCode(code)) fields.fail('code', `A server cannot close with the code ${code}`);
  if (encodeUtf8(reason).length > MAX_REASON_BYTES) {
    fields.fail('reason', `A reason can have at most ${MAX_REASON_BYTES} bytes`);
  }
  return { code, reason };
}

function compileMessage(message: unknown): Template | undefined {
  if (message === undefined) return undefined;
  if (typeof message === 'string') return compileTemplate(message);
  // The spaces keep the braces of nested objects from being read as the end of a tag.
  return compileTemplate(stringifyJson(message, 1).replace(/\n */g, ' '));
}

function readAction(fields: Fields, extraKeys: string[] = []): Action {
  fields.allow([...ACTION_KEYS, ...extraKeys]);
  return {
    send: compileMessage(fields.value.send),
    broadcast: compileMessage(fields.value.broadcast),
    close: readClose(fields.object('close')),
  };
}

function readMessageAction(fields: Fields): Conversation['onMessage'][number] {
  const matcher = fields.object('match');
  return {
    ...readAction(fields, ['match']),
    matches: matcher ? compileMatcher(matcher) : () => true,
  };
}

function readTimer(fields: Fields): Conversation['timers'][number] {
  const key =
    fields.oneOf(['every', 'after']) ??
    fields.fail('', 'A timer needs "every" or "after", in milliseconds');
  const repeats = key === 'every';
  return {
    ...readAction(fields, ['every', 'after']),
    ms: fields.number(key, repeats ? MIN_INTERVAL_MS : 0, MAX_DELAY_MS) as number,
    repeats,
  };
}

export function compileConversation(fields: Fields): Conversation {
  fields.allow(['subprotocol', 'echo', 'onOpen', 'onMessage', 'timers']);
  return {
    subprotocol: fields.text('subprotocol'),
    echo: fields.flag('echo'),
    onOpen: fields.list('onOpen').map((action) => readAction(action)),
    onMessage: fields.list('onMessage').map(readMessageAction),
    timers: fields.list('timers').map(readTimer),
  };
}
