import { Redactor } from '../../core/exchange/redaction/redactor.ts';
import type { TestSummary } from '../../features/drift/report.ts';
import type { Answer } from './answer.ts';
import { findIdentityName, findScalar } from './answer-items.ts';
import type { Client } from './client.ts';
import { formatAnswer } from './evidence.ts';
import type { OwnItem } from './own-item.ts';
import { RunStopped } from './sender.ts';

/** Deletes an item of this run. Returns undefined if the spec has no way to. */
export async function remove(client: Client, item: OwnItem): Promise<Answer | undefined> {
  const plan = client.planAt(item, 'DELETE');
  if (!plan) return undefined;
  // Another request may have removed the item, so a 404 is no drift.
  const answer = await client.send({ kind: 'sequence', plan: { ...plan, madeUp: ['item'] } });
  const isMissing = answer.status === 404 || answer.status === 410;
  if (isMissing && item.isSurelyAt(plan.operation)) item.isDeleted = true;
  return answer;
}

function describeItem({ creation, noun }: OwnItem): string {
  const { request, fields, exchange } = creation;
  const redactor = new Redactor(exchange);
  const identity = findScalar(fields, findIdentityName(fields, noun) ?? '');
  const name =
    identity === undefined ? `one ${noun}` : `${noun} ${redactor.text(String(identity))}`;
  return `${name}, from ${request.operation.method} ${redactor.target()}`;
}

/** Deletes what is left of the run's items, the newest first, and lists those that stay. */
export async function cleanUp(client: Client): Promise<TestSummary['leftovers']> {
  const { created } = client.sources;
  const reasons = new Map<OwnItem, string>();
  client.sender.isCleaningUp = true;
  try {
    for (const item of created.listLiving().reverse()) {
      const answer = item.isGone ? undefined : await remove(client, item);
      if (!answer) reasons.set(item, 'no DELETE that may be called leads to it');
      else if (!item.isDeleted)
        reasons.set(item, `its DELETE answered ${formatAnswer(answer.exchange)}`);
    }
  } catch (error) {
    if (!(error instanceof RunStopped)) throw error;
  }
  const stays = (item: OwnItem): boolean => !item.isGone || item.hasSurvived;
  return created.all.filter(stays).map((item) => ({
    item: describeItem(item),
    reason: item.hasSurvived
      ? 'it can still be read after its DELETE'
      : (reasons.get(item) ?? 'the upstream stopped answering'),
  }));
}
