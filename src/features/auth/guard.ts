import { formatList } from '../../base/wording.ts';
import type { SecurityScheme } from '../../core/contract/model.ts';
import type { Answer, Exchange, Responder } from '../../core/exchange/exchange.ts';
import { getHeader } from '../../core/http/message.ts';
import { Problem } from '../../core/http/problem.ts';
import { parseCookies } from '../../core/http/url-encoding.ts';
import type { Replies } from '../../core/replies/replies.ts';
import { authChallenge } from '../../core/validation/security.ts';
import type { Authority } from './authority.ts';
import { SESSION_COOKIE } from './cookies.ts';
import { listCredentials, readCredential } from './credentials.ts';
import {
  findLoginOperation,
  isOpenToAnyone,
  listLoginOperations,
  type Role,
} from './own-login/roles.ts';
import { formatChallenge, refuse } from './refuse.ts';
import { type Verified, verify, verifyToken } from './verify.ts';

function createInvalidProblem(scheme: SecurityScheme, reason: string): Problem {
  const isPassword = scheme.type === 'http' && /^(basic|digest)$/.test(scheme.scheme);
  const isKey = scheme.type === 'apiKey' && !/^authorization$/i.test(scheme.key);
  const challenge = isPassword
    ? ['www-authenticate', authChallenge([[scheme]])]
    : formatChallenge(isKey ? 'ApiKey' : 'Bearer', {
        error: 'invalid_token',
        error_description: reason,
      });
  return new Problem('INVALID_CREDENTIALS', reason, {}, challenge);
}

function createMissingProblem(alternatives: SecurityScheme[][], { violations }: Exchange): Problem {
  const needed = violations.find(({ rule }) => rule === 'security')?.expected ?? 'credentials';
  // RFC 6750, section 3, wants at least one parameter after the scheme.
  const challenge = (authChallenge(alternatives) || 'Bearer').replace(
    'Bearer',
    'Bearer realm="apimock"',
  );
  return new Problem('UNAUTHORIZED', `The request needs ${needed}.`, {}, [
    'www-authenticate',
    challenge,
  ]);
}

function createScopeProblem(needed: string[], missing: string[]): Problem {
  const reason = `The token lacks the scope ${formatList(missing, 'and')}.`;
  const challenge = formatChallenge('Bearer', {
    error: 'insufficient_scope',
    error_description: reason,
    scope: needed.join(' '),
  });
  return new Problem('INSUFFICIENT_SCOPE', reason, {}, challenge);
}

function waiveCredentials(exchange: Exchange): void {
  exchange.violations = exchange.violations.filter(({ rule }) => rule !== 'security');
}

/** Finds out who is calling. With `--auth`, it refuses credentials that are not good enough. */
export function createGuard(authority: Authority, replies: Replies): Responder {
  /** Returns undefined if a credential of this alternative is missing. */
  async function checkAlternative(
    schemes: SecurityScheme[],
    exchange: Exchange,
  ): Promise<Verified | Problem | undefined> {
    const credentials = schemes.flatMap((scheme) => readCredential(scheme, exchange) ?? []);
    if (credentials.length < schemes.length) return undefined;
    let caller: Verified | undefined;
    for (const [i, credential] of credentials.entries()) {
      const scheme = schemes[i] as SecurityScheme;
      const verdict = await verify(authority, exchange, credential);
      if (verdict.refusal !== undefined) return createInvalidProblem(scheme, verdict.refusal);
      const missing = scheme.scopes.filter((scope) => !verdict.grant.scopes.includes(scope));
      if (missing.length > 0) return createScopeProblem(scheme.scopes, missing);
      // Beside a user's token, a key says only which application is calling.
      if (!caller || scheme.type !== 'apiKey') caller = verdict;
    }
    return caller;
  }

  async function checkRequired(
    alternatives: SecurityScheme[][],
    exchange: Exchange,
  ): Promise<Verified | Problem> {
    const problems: Problem[] = [];
    for (const schemes of alternatives) {
      const result = await checkAlternative(schemes, exchange);
      if (result instanceof Problem) problems.push(result);
      else if (result) return result;
    }
    // A 403 says that the credentials were good, which is the more useful thing to know.
    const problem = problems.find(({ status }) => status === 403) ?? problems[0];
    return (
      problem ?? (await checkOwnCookie(exchange)) ?? createMissingProblem(alternatives, exchange)
    );
  }

  /** Many specs leave out the session cookie, which their login sets and all operations accept. */
  async function checkOwnCookie(exchange: Exchange): Promise<Verified | undefined> {
    const cookies = parseCookies(getHeader(exchange.request.headers, 'cookie'));
    const [token] = cookies.get(SESSION_COOKIE) ?? [];
    const verdict = token ? await verifyToken(authority, exchange.sandbox, token) : undefined;
    if (!verdict || verdict.refusal !== undefined) return undefined;
    waiveCredentials(exchange);
    return verdict;
  }

  async function findCaller(exchange: Exchange): Promise<Verified | undefined> {
    for (const credential of listCredentials(exchange)) {
      const verdict = await verify(authority, exchange, credential);
      if (verdict.refusal === undefined) return verdict;
    }
    return undefined;
  }

  async function identify(exchange: Exchange, role: Role | undefined): Promise<Answer> {
    const alternatives = exchange.route?.operation.details().security ?? [];
    const isChecked = authority.options.auth && !exchange.isIgnored;
    const demanding = alternatives.filter((schemes) => schemes.length > 0);
    const isOptional = demanding.length < alternatives.length;
    // Even where a login is optional, a client must hear that its token has expired.
    const sendsToken = demanding
      .flat()
      .some((scheme) => scheme.type !== 'apiKey' && readCredential(scheme, exchange));
    const isRequired = isChecked && demanding.length > 0 && (!isOptional || sendsToken);
    const result = isRequired
      ? await checkRequired(demanding, exchange)
      : await findCaller(exchange);
    if (result instanceof Problem) {
      const isAnonymous = isOptional && result.code !== 'INVALID_CREDENTIALS';
      return isAnonymous ? undefined : refuse(replies, exchange, result);
    }
    if (!result) {
      // Many specs forget to say that `/me` needs credentials.
      if (!isChecked || role !== 'me' || alternatives.length > 0) return undefined;
      return refuse(
        replies,
        exchange,
        new Problem(
          'INVALID_CREDENTIALS',
          'Nobody is logged in.',
          {},
          formatChallenge('Bearer', {}),
        ),
      );
    }
    const caller = await authority.toCaller(exchange.sandbox, result.account, result.grant);
    exchange.identity = { caller, person: result.account, isAboutSelf: role === 'me' };
    return undefined;
  }

  return {
    name: 'login',
    respond(exchange) {
      const { route, contract } = exchange;
      if (!authority.options.auth && listLoginOperations(contract).length === 0) return undefined;
      const role = route && findLoginOperation(route.operation, contract)?.role;
      if (!route || !isOpenToAnyone(route.operation, role)) return identify(exchange, role);
      // Many specs demand a token everywhere, and forget to exempt the way to get one.
      waiveCredentials(exchange);
      return undefined;
    },
  };
}
