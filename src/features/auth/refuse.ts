import type { Exchange } from '../../core/exchange/exchange.ts';
import { filterHeaders, type Reply, withHeaders } from '../../core/http/message.ts';
import type { Problem } from '../../core/http/problem.ts';
import type { Replies } from '../../core/replies/replies.ts';

/**
 * Answers with the first of these statuses that the operation documents, or else with its `default`
 * response. If there is none, it throws the problem.
 */
export async function refuse(
  replies: Replies,
  exchange: Exchange,
  problem: Problem,
  statuses = [problem.status],
): Promise<Reply> {
  const responses = exchange.route?.operation.details().responses ?? [];
  const documented = statuses.find((status) =>
    responses.some((response) => response.status === String(status)),
  );
  const reply = await replies.documentedError(exchange, documented ?? problem.status, problem);
  if (!reply) throw problem;
  if (problem.headers.length === 0 || reply.status !== problem.status) return reply;
  const headers = filterHeaders(reply.headers, (name) => name !== 'www-authenticate');
  return withHeaders({ ...reply, headers }, problem.headers);
}

/** A challenge's values are quoted, and may have only some characters (RFC 6750, section 3). */
export function formatChallenge(scheme: string, parameters: Record<string, string>): string[] {
  const pairs = Object.entries({ realm: 'apimock', ...parameters }).map(
    ([name, value]) => `${name}="${value.replace(/[^\x20\x21\x23-\x5b\x5d-\x7e]/g, '?')}"`,
  );
  return ['www-authenticate', `${scheme} ${pairs.join(', ')}`];
}
