// Writes the tokens of a session into a reply: its body, its headers and its cookies.
import { hashText } from '../../../base/random.ts';
import type { Contract } from '../../../core/contract/load.ts';
import { findResponse, type Operation, type Parameter } from '../../../core/contract/model.ts';
import type { Exchange } from '../../../core/exchange/exchange.ts';
import { countsMilliseconds } from '../../../core/generate/format-text.ts';
import { getGenerator } from '../../../core/generate/generate.ts';
import { vocabulary } from '../../../core/generate/vocabulary/index.ts';
import {
  filterHeaders,
  getHeaderLines,
  type Reply,
  withHeaders,
} from '../../../core/http/message.ts';
import { findCookieName, formatCookie } from '../cookies.ts';
import { listSchemes } from '../schemes.ts';
import { type EditableBody, fits, readBody, withBody, withValueAt } from './json-body.ts';
import type { LoginOperation } from './roles.ts';
import { findSlots, type Slot } from './token-slots.ts';

export interface Tokens {
  access: string;
  refresh?: string;
  /** Only tokens that really expire have one. */
  lifetimeMs?: number;
}

export interface WrittenTokens {
  reply: Reply;
  /**
   * Each text that now stands for a token. It is another than the token if a schema or an example
   * says so.
   */
  texts: Record<'access' | 'refresh', string[]>;
}

const TOKEN_HEADER = /^(authorization|(x-)?((auth|access|session|subject|jwt|api)-?)?token)$/i;

/** A token that a schema refuses, such as a JWT where a UUID belongs, gets a stand-in. */
function fitToken(token: string, { outline }: Slot): string {
  const [schema] = outline.schemas;
  if (!schema || fits(outline, token)) return token;
  const hex = [1, 2, 3, 4]
    .map((salt) => (hashText(token, salt) >>> 0).toString(16).padStart(8, '0'))
    .join('');
  return fits(outline, hex)
    ? hex
    : String(getGenerator(schema, 'response', 'token')({ vocabulary }, hashText(token)));
}

function formatExpiry({ outline, value }: Slot, lifetimeMs: number): unknown {
  const time = Date.now() + lifetimeMs;
  const asNumber = countsMilliseconds(outline.find('examples')?.[0] ?? value)
    ? time
    : Math.floor(time / 1000);
  const forms = typeof value === 'number' ? [asNumber] : [new Date(time).toISOString(), asNumber];
  return forms.find((form) => fits(outline, form));
}

const listCookieNames = (contract: Contract): string[] => [
  ...new Set(listSchemes(contract).flatMap((scheme) => findCookieName(scheme) ?? [])),
];

/** A reply of the API's own login, and the places in it that can take a token. */
export class TokenReply {
  body: EditableBody | undefined;
  readonly #exchange: Exchange;
  readonly #reply: Reply;
  readonly #slots: Slot[];
  readonly #documentedHeaders: Parameter[];
  readonly #startsSession: boolean;

  constructor(exchange: Exchange, { role, token }: LoginOperation, reply: Reply) {
    const operation = exchange.route?.operation as Operation;
    this.#exchange = exchange;
    this.#reply = reply;
    this.#startsSession = role === 'login' || role === 'refresh';
    this.body = readBody(operation, reply);
    const isLogin = this.#startsSession || role === 'token';
    const slots = this.body ? findSlots(this.body, token, isLogin) : [];
    // Where the session is in a cookie, a field such as `plexToken` is something else.
    const isForeign = ({ isGuess, path }: Slot): boolean =>
      isGuess === true &&
      /token$/i.test(path.at(-1) ?? '') &&
      listCookieNames(exchange.contract).length > 0;
    this.#slots = slots.filter((slot) => !isForeign(slot));
    this.#documentedHeaders =
      findResponse(operation.details().responses, reply.status)?.headers ?? [];
  }

  /** Whether the spec gives a token a place in this reply. */
  get takesToken(): boolean {
    return (
      this.#slots.length > 0 ||
      this.#listTokenHeaders().length > 0 ||
      this.#listCookies().length > 0
    );
  }

  get takesRefreshToken(): boolean {
    return (
      this.#slots.some(({ kind }) => kind === 'refresh') ||
      this.#listCookies().some(isRefreshCookie)
    );
  }

  /** Returns the reply with its body as it is now. */
  toReply(): Reply {
    return this.body ? withBody(this.#reply, this.body) : this.#reply;
  }

  /** Writes a token into the body alone, as `/me` may repeat the caller's. */
  repeat(token: string): Reply {
    for (const slot of this.#slots) {
      if (slot.kind === 'access' && fits(slot.outline, token)) this.#set(slot, token);
    }
    return this.toReply();
  }

  /**
   * `keepsText` says whether a text that the reply already has may stay, in place of a new token.
   */
  write(tokens: Tokens, keepsText: (text: string, isExample: boolean) => boolean): WrittenTokens {
    const texts: WrittenTokens['texts'] = { access: [], refresh: [] };
    for (const slot of this.#slots) {
      const { kind, value } = slot;
      if (kind !== 'access' && kind !== 'refresh') {
        this.#writeLifetime(slot, tokens);
        continue;
      }
      const isKept = typeof value === 'string' && keepsText(value, this.#isExample(value, slot));
      const text = isKept ? value : fitToken(tokens[kind] ?? tokens.access, slot);
      texts[kind].push(text);
      this.#set(slot, text);
    }
    const access = texts.access[0] ?? tokens.access;
    const headerNames = this.#listTokenHeaders();
    const headers = headerNames.flatMap((name) => [
      name,
      /^authorization$/i.test(name) ? `Bearer ${access}` : access,
    ]);
    const cookies = this.#writeCookies({ ...tokens, access }, keepsText, texts);
    const replaced = [
      ...headerNames.map((name) => name.toLowerCase()),
      ...(cookies.length > 0 ? ['set-cookie'] : []),
    ];
    const reply = this.toReply();
    const kept = filterHeaders(reply.headers, (name) => !replaced.includes(name));
    texts.access.push(access);
    return { reply: withHeaders({ ...reply, headers: kept }, [...headers, ...cookies]), texts };
  }

  /** Returns the reply of a logout, which removes the session's cookies. */
  clearCookies(): Reply {
    const names = listCookieNames(this.#exchange.contract);
    if (names.length === 0) return this.#reply;
    const headers = filterHeaders(this.#reply.headers, (name) => name !== 'set-cookie');
    const cookies = names.flatMap((name) => [
      'set-cookie',
      formatCookie(name, '', this.#exchange.request, 0),
    ]);
    return withHeaders({ ...this.#reply, headers }, cookies);
  }

  #set({ path }: Slot, value: unknown): void {
    if (this.body && value !== undefined)
      this.body = { ...this.body, value: withValueAt(this.body.value, path, value) };
  }

  #writeLifetime(slot: Slot, { lifetimeMs }: Tokens): void {
    const { kind, outline } = slot;
    if (lifetimeMs === undefined) return;
    if (kind === 'expiresAt') {
      this.#set(slot, formatExpiry(slot, lifetimeMs));
      return;
    }
    const seconds = Math.ceil(lifetimeMs / 1000);
    const forms = kind === 'type' ? ['Bearer', 'bearer'] : [seconds, String(seconds)];
    this.#set(
      slot,
      forms.find((form) => fits(outline, form)),
    );
  }

  #isExample(text: string, { outline }: Slot): boolean {
    const { media } = this.body ?? {};
    const examples = [
      media?.examples.map(({ value }) => value),
      media?.schema?.rules.examples,
      outline.find('examples'),
    ];
    return JSON.stringify(examples, (_, value) => (typeof value === 'bigint' ? 0 : value)).includes(
      JSON.stringify(text),
    );
  }

  #listTokenHeaders(): string[] {
    const { keyNames } = this.#exchange.contract;
    const isToken = (name: string): boolean =>
      TOKEN_HEADER.test(name) || keyNames.has(name.toLowerCase());
    return this.#documentedHeaders.map(({ name }) => name).filter(isToken);
  }

  /**
   * A login sets the cookies of the schemes. Any other operation does so only if it documents one.
   */
  #listCookies(): string[] {
    const documents = this.#documentedHeaders.some(({ name }) => /^set-cookie$/i.test(name));
    if (!documents && !this.#startsSession) return [];
    const names = listCookieNames(this.#exchange.contract);
    const ofExamples = [...this.#listExampleCookies().keys()];
    const all = [...new Set([...names, ...ofExamples])];
    return all.length === 0 && documents ? ['session'] : all;
  }

  #listExampleCookies(): Map<string, string> {
    const lines = getHeaderLines(this.#reply.headers, 'set-cookie');
    return new Map(
      lines
        .filter((line) => /^[^=;\s]+=/.test(line))
        .map((line) => [line.slice(0, line.indexOf('=')), line]),
    );
  }

  #writeCookies(
    tokens: Tokens,
    keepsText: (text: string, isExample: boolean) => boolean,
    texts: WrittenTokens['texts'],
  ): string[] {
    const examples = this.#listExampleCookies();
    return this.#listCookies().flatMap((name) => {
      const kind = isRefreshCookie(name) ? 'refresh' : 'access';
      const example = examples.get(name);
      const exampleText = example?.slice(name.length + 1).split(';')[0];
      if (
        example &&
        exampleText !== undefined &&
        (/[cx]srf/i.test(name) || keepsText(exampleText, true))
      ) {
        if (!/[cx]srf/i.test(name)) texts[kind].push(exampleText);
        return ['set-cookie', example];
      }
      const text = tokens[kind] ?? tokens.access;
      texts[kind].push(text);
      return ['set-cookie', formatCookie(name, text, this.#exchange.request)];
    });
  }
}

const isRefreshCookie = (name: string): boolean => /refresh/i.test(name);
