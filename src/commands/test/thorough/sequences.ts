// Checks that writes have their effect: what was created can be read and is listed, an update lasts
// and keeps the rest, and what was deleted is gone.
import { asObject, canonicalJson, type JsonObject, stringifyJson } from '../../../base/json.ts';
import { findResponse } from '../../../core/contract/model.ts';
import { getOutline } from '../../../core/schema/outline.ts';
import type { Violation } from '../../../core/validation/violation.ts';
import { type Answer, isOk } from '../answer.ts';
import { findIdentityName, findItem, findScalar, isScalar } from '../answer-items.ts';
import type { Client, TestCase } from '../client.ts';
import { readPathValues } from '../known-items.ts';
import type { OwnItem } from '../own-item.ts';
import type { Plan } from '../planner.ts';
import { sleep } from '../sender.ts';
import { readList } from './pages.ts';
import { type Difference, findLostValues, findSideEffects, type Write } from './stored-values.ts';
import { type Claim, toViolations } from './verdicts.ts';

/** A backend may need a moment before a write shows in its reads. */
const SETTLE_MS = 300;

type Judge = (answer: Answer) => Violation[];

/** Reads an item. What is wrong with it counts only if it still is after a moment. */
async function read(
  client: Client,
  item: OwnItem,
  after?: Answer,
  judge?: Judge,
): Promise<Answer | undefined> {
  const planned = client.planAt(item, 'GET');
  if (!planned) return undefined;
  const plan = { ...planned, madeUp: ['item'] };
  const answer = await client.send({ kind: 'sequence', plan, after });
  if (!judge || judge(answer).length === 0) return answer;
  await sleep(SETTLE_MS);
  return client.send({ kind: 'sequence', plan, after, judge });
}

export async function readFields(client: Client, item: OwnItem): Promise<JsonObject | undefined> {
  const answer = await read(client, item);
  return answer && isOk(answer) ? findItem(answer.body, item.noun) : undefined;
}

function toFindings(rule: Claim['rule'], write: Answer, differences: Difference[]): Violation[] {
  const { name: operation, source } = write.operation;
  return differences.flatMap(({ name, expected, found, certainty }) =>
    toViolations(
      { rule, place: `body.${name} after ${operation}`, expected, certainty, source },
      found,
      ['body', name],
    ),
  );
}

function toWrite(
  { plan, changed }: Pick<TestCase, 'plan' | 'changed'>,
  answer: Answer,
  item: OwnItem,
  before: JsonObject,
): Write {
  const sent = findItem(plan.body?.value, item.noun);
  const outline = getOutline(plan.body?.media.schema);
  const success = findResponse(plan.operation.details().responses, answer.status);
  return {
    sent,
    outline,
    shown: getOutline(success?.content[0]?.schema),
    echoed: findItem(answer.body, item.noun),
    before,
    changed: changed?.at(-1),
  };
}

/** `usual` is an item that a plain request has made. */
export async function checkCreated(
  client: Client,
  testCase: Pick<TestCase, 'plan' | 'changed'>,
  write: Answer,
  usual: JsonObject,
): Promise<void> {
  const item = write.created;
  if (!item || write.status === 202) return;
  const { name, source } = write.operation;
  // A value from `--param`, such as a branch, may put the item where a plain read does not look.
  const isSteered = Object.keys(asObject(testCase.plan.body?.value)).some(
    (field) => client.sources.given.findScoped(write.operation, field) !== undefined,
  );
  await read(client, item, write, (answer) => {
    if (isOk(answer))
      return toFindings(
        'lostWrite',
        write,
        findLostValues(toWrite(testCase, write, item, usual), findItem(answer.body, item.noun)),
      );
    const claim = {
      rule: 'lostWrite',
      place: `after ${name}`,
      expected: `the item that ${name} has created`,
      certainty: item.isSurelyAt(answer.operation) ? 'certain' : 'doubtful',
      source,
    } as const;
    const takesQuery = answer.operation.details().parameters.some((one) => one.in === 'query');
    return answer.status === 404 && !(isSteered && takesQuery) ? toViolations(claim, '404') : [];
  });
}

/** Lists the fields that an update must leave alone if it does not send them. */
function listKeptFields({ operation, body }: Plan, { creation }: OwnItem): string[] {
  const own = getOutline(body?.media.schema).propertyNames;
  const written = [...getOutline(creation.request.body?.media.schema).propertyNames];
  // A PUT may reset each field that it could have sent.
  const clients =
    operation.method === 'PATCH' ? [...own, ...written] : written.filter((name) => !own.has(name));
  return [...new Set([...clients, 'id', 'createdAt', 'created_at'])];
}

/** Returns the item as it is after the update. */
export async function checkUpdated(
  client: Client,
  testCase: TestCase,
  write: Answer,
  item: OwnItem,
  before: JsonObject,
): Promise<JsonObject> {
  const answer = await read(client, item, write, (read) => {
    if (!isOk(read) || write.status === 202) return [];
    const stored = findItem(read.body, item.noun);
    const update = toWrite(testCase, write, item, before);
    return [
      ...toFindings('lostWrite', write, findLostValues(update, stored)),
      ...toFindings(
        'sideEffect',
        write,
        findSideEffects(update, stored, listKeptFields(testCase.plan, item)),
      ),
    ];
  });
  return answer && isOk(answer) ? findItem(answer.body, item.noun) : before;
}

/**
 * Returns whether the list of the item's collection has it, or undefined if that cannot be told.
 */
export async function checkListed(
  client: Client,
  item: OwnItem,
  write: Answer,
  isExpected: boolean | undefined,
): Promise<boolean | undefined> {
  const { request, fields } = item.creation;
  const operation = client.findCallable('GET', request.operation.path);
  const identityName = findIdentityName(fields, item.noun) ?? '';
  const identity = findScalar(fields, identityName);
  if (
    !operation ||
    request.operation.method !== 'POST' ||
    identity === undefined ||
    write.status === 202
  )
    return undefined;
  const plan = client.planner.plan(operation, { values: readPathValues(request), creates: false });
  // A list that needs a filter may rightly leave the item out.
  if (
    [...plan.parameters.keys()].some((parameter) => parameter.in === 'query') ||
    client.findObstacle(plan)
  )
    return undefined;
  const look = async (): Promise<{ isListed: boolean | undefined; first: Plan }> => {
    const { items, isComplete, plan: first } = await readList(client, plan);
    if (items.some((other) => String(findScalar(other, identityName)) === String(identity)))
      return { isListed: true, first };
    const hasIdentities = items.every((other) => findScalar(other, identityName) !== undefined);
    return { isListed: isComplete && hasIdentities ? false : undefined, first };
  };
  let { isListed, first } = await look();
  if (isExpected === undefined || isListed !== !isExpected) return isListed;
  await sleep(SETTLE_MS);
  ({ isListed, first } = await look());
  if (isListed !== !isExpected) return isListed;

  const { name, source } = write.operation;
  const hasDefaultFilter = operation
    .details()
    .parameters.some(
      (parameter) =>
        /stat(e|us)|archived|draft|active/i.test(parameter.name) &&
        getOutline(parameter.schema).find('default') !== undefined,
    );
  const claim: Claim = isExpected
    ? {
        rule: 'lostWrite',
        place: `list after ${name}`,
        expected: `the item that ${name} has created, on some page`,
        certainty: hasDefaultFilter ? 'doubtful' : 'certain',
        source,
      }
    : {
        rule: 'notDeleted',
        place: `list after ${name}`,
        expected: `no item that ${name} has deleted`,
        certainty: 'certain',
        source,
      };
  const found = isExpected ? `no ${item.noun} ${identity}` : `${item.noun} ${identity}`;
  await client.send({
    kind: 'sequence',
    plan: first,
    after: write,
    judge: () => toViolations(claim, found, ['body']),
  });
  return isListed;
}

/** Returns whether the item is gone for reads. One that is only marked as deleted is not. */
export async function checkDeleted(
  client: Client,
  item: OwnItem,
  write: Answer,
  before: JsonObject | undefined,
): Promise<boolean> {
  const { name, source } = write.operation;
  const isUnchanged = (answer: Answer): boolean =>
    isOk(answer) &&
    write.status !== 202 &&
    canonicalJson(findItem(answer.body, item.noun)) === canonicalJson(asObject(before));
  const claim = {
    rule: 'notDeleted',
    place: `after ${name}`,
    expected: `no item after ${name}`,
    certainty: 'certain',
    source,
  } as const;
  const answer = await read(client, item, write, (read) =>
    isUnchanged(read) ? toViolations(claim, `${read.status} with the item unchanged`) : [],
  );
  item.hasSurvived = answer !== undefined && isUnchanged(answer);
  return !answer || !isOk(answer);
}

/** Checks that a refused update has stored nothing of what it sent. Returns the item's fields. */
export async function checkUnchanged(
  client: Client,
  { plan }: TestCase,
  write: Answer,
  item: OwnItem,
  before: JsonObject,
): Promise<JsonObject> {
  const news = Object.entries(findItem(plan.body?.value, item.noun)).filter(
    ([name, value]) => isScalar(value) && Object.hasOwn(before, name) && before[name] !== value,
  );
  if (news.length === 0) return before;
  const answer = await read(client, item, write, ({ body }) => {
    const stored = findItem(body, item.noun);
    const differences = news
      .filter(([name, value]) => stored[name] === value)
      .map(
        ([name, value]): Difference => ({
          name,
          expected: `no change by a request that got ${write.status}`,
          found: stringifyJson(value).slice(0, 60),
          certainty: 'certain',
        }),
      );
    return toFindings('sideEffect', write, differences);
  });
  return answer && isOk(answer) ? findItem(answer.body, item.noun) : before;
}
