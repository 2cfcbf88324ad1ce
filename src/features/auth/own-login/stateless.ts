import type { Operation } from '../../../core/contract/model.ts';
import type { Answer, Exchange } from '../../../core/exchange/exchange.ts';
import type { Reply } from '../../../core/http/message.ts';
import { usesJwt } from '../schemes.ts';
import { createPlaceholders } from './placeholders.ts';
import { SentFields } from './request-fields.ts';
import { findLoginOperation } from './roles.ts';
import { TokenReply } from './token-reply.ts';

/** Gives a generated token the form of a JWT, and sets or clears the cookie of a scheme. */
export async function answerLogin(
  exchange: Exchange,
  answerNormally: () => Promise<Reply>,
): Promise<Answer> {
  const { contract, route, input } = exchange;
  const operation = findLoginOperation(route?.operation as Operation, contract);
  if (!operation) return undefined;
  const reply = await answerNormally();
  if (reply.status >= 400) return reply;
  const tokenReply = new TokenReply(exchange, operation, reply);
  if (operation.role === 'logout') return tokenReply.clearCookies();
  if (!tokenReply.takesToken) return reply;
  const sent = new SentFields(input);
  const email = sent.get('email');
  const isJwt = usesJwt(contract);
  const tokens = createPlaceholders({ sub: sent.get('username') ?? email ?? 'user', email }, isJwt);
  return tokenReply.write(tokens, (_, isExample) => isExample || !isJwt).reply;
}
