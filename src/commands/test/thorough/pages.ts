// Walks the pages of a list.

import { asObject, canonicalJson, isObject } from '../../../base/json.ts';
import { getHeader } from '../../../core/http/message.ts';
import { getOutline } from '../../../core/schema/outline.ts';
import type { Answer } from '../answer.ts';
import { findIdentityName, findScalar } from '../answer-items.ts';
import type { Client, TestCase } from '../client.ts';
import { getNoun } from '../path-templates.ts';
import type { Plan } from '../planner.ts';
import { findPagingParameter, judgeList, listFilters, listItems } from './list-checks.ts';
import { withValue } from './places.ts';
import type { Subject } from './subject.ts';
import { judgeValid, toViolations } from './verdicts.ts';

const MAX_PAGES = 10;
const SMALL_PAGE = 3;
const LARGE_PAGE = 100;
const FAR_PAGE = 500;
const NEXT_NAME = /^(next|end|continuation)_?(page)?_?(cursor|token|marker)?$|^cursor$/i;

function findCursor(body: unknown, depth = 0): string | undefined {
  for (const [name, value] of Object.entries(asObject(body))) {
    const found = isObject(value) && depth < 2 ? findCursor(value, depth + 1) : undefined;
    if (found !== undefined) return found;
    if (NEXT_NAME.test(name) && typeof value === 'string' && value !== '') return value;
  }
  return undefined;
}

function getFirstPage(plan: Plan): number {
  const outline = getOutline(findPagingParameter(plan.operation, 'page')?.schema);
  return Number(outline.find('default') ?? outline.find('minimum') ?? 1) === 0 ? 0 : 1;
}

/** Returns undefined if the spec gives no way to the page after this one. */
function planNextPage(plan: Plan, answer: Answer, count: number): Plan | undefined {
  const [page, offset, cursor] = (['page', 'offset', 'cursor'] as const).map((role) =>
    findPagingParameter(plan.operation, role),
  );
  const given = cursor && findCursor(answer.body);
  if (cursor && given !== undefined) {
    const token = URL.canParse(given) ? new URL(given).searchParams.get(cursor.name) : given;
    return token ? withValue(plan, { parameter: cursor, path: [] }, token) : undefined;
  }
  const isNumber = (parameter = page): boolean =>
    !getOutline(parameter?.schema).types.has('string');
  if (page && isNumber(page))
    return withValue(
      plan,
      { parameter: page, path: [] },
      Number(plan.parameters.get(page) ?? getFirstPage(plan)) + 1,
    );
  return offset && isNumber(offset)
    ? withValue(
        plan,
        { parameter: offset, path: [] },
        Number(plan.parameters.get(offset) ?? 0) + count,
      )
    : undefined;
}

const hintsAtMore = ({ exchange, body }: Answer): boolean =>
  /rel="?next/.test(getHeader(exchange.reply.headers, 'link') ?? '') ||
  findCursor(body) !== undefined ||
  Object.entries(asObject(body)).some(([name, value]) => /more|next/i.test(name) && Boolean(value));

export interface Walk {
  items: unknown[];
  /** Whether the walk has seen the whole list. */
  isComplete: boolean;
  /** The request for the first page. */
  plan: Plan;
}

/** Reads a list to its end, or to a bound. `describe` makes the case for each page. */
async function walk(
  client: Client,
  first: Plan,
  describe: (plan: Plan, earlier: unknown[]) => TestCase,
  maxPages = MAX_PAGES,
): Promise<Walk> {
  const items: unknown[] = [];
  let plan: Plan | undefined = first;
  let size = 0;
  for (let count = 0; count < maxPages && client.listErrors(plan).length === 0; count++) {
    const answer: Answer = await client.send(describe(plan, [...items]));
    const page = listItems(answer);
    if (!page) break;
    const isRepeated =
      page.length > 0 && canonicalJson(page) === canonicalJson(items.slice(-page.length));
    if (isRepeated) break;
    items.push(...page);
    size ||= page.length;
    const isLast = page.length === 0 || (page.length < size && !hintsAtMore(answer));
    plan = isLast ? undefined : planNextPage(plan, answer, page.length);
    const isCutOff =
      !isLast &&
      (hintsAtMore(answer) ||
        page.length >=
          Number(
            first.parameters.get(findPagingParameter(first.operation, 'limit') as never) ??
              Infinity,
          ));
    if (!plan) return { items, isComplete: !isCutOff, plan: first };
  }
  return { items, isComplete: false, plan: first };
}

function withLargePage(client: Client, plan: Plan): Plan {
  const parameter = findPagingParameter(plan.operation, 'limit');
  const size = Math.min(
    Number(getOutline(parameter?.schema).find('maximum') ?? LARGE_PAGE),
    LARGE_PAGE,
  );
  const large = parameter && withValue(plan, { parameter, path: [] }, size);
  return large && client.listErrors(large).length === 0 ? large : plan;
}

/** Reads as much of a list as it can, in large pages. */
export function readList(client: Client, plan: Plan): Promise<Walk> {
  const first = withLargePage(client, plan);
  return walk(client, first, (page) => ({ kind: 'sequence', plan: { ...page, madeUp: ['page'] } }));
}

/** One large page must have no item that the walk over small ones has jumped over. */
async function checkNoneSkipped(subject: Subject, plan: Plan, walked: unknown[]): Promise<void> {
  const large = withLargePage(subject.client, plan);
  const identityName = findIdentityName(walked[0], getNoun(plan.operation));
  if (large === plan || identityName === undefined) return;
  const identify = (item: unknown): unknown => findScalar(item, identityName);
  const seen = walked.map(identify);
  const claim = {
    rule: 'wrongItems',
    place: 'skipped item',
    expected: 'the same items on small pages as on a large one',
    certainty: 'certain',
    source: plan.operation.source,
  } as const;
  await subject.send({
    kind: 'sequence',
    plan: large,
    mayBeRefused: true,
    judge(answer) {
      const all = (listItems(answer) ?? []).map(identify);
      // An item at either end may be new, and a list in another order says nothing.
      const inner = all.slice(all.indexOf(seen[0]), all.indexOf(seen.at(-1)) + 1);
      const isSameOrder = inner.filter((id) => seen.includes(id)).join() === seen.join();
      const skipped = isSameOrder ? inner.find((id) => !seen.includes(id)) : undefined;
      return skipped === undefined
        ? []
        : toViolations(claim, `${identityName} ${skipped} only on the large one`, ['body']);
    },
  });
}

/** A filter must still hold on the second page. */
async function tryFilteredPages(subject: Subject, plan: Plan): Promise<void> {
  const { client, operation } = subject;
  const limit = findPagingParameter(operation, 'limit');
  const [filter] = listFilters(operation);
  if (!limit || !filter) return;
  const small = withValue(plan, { parameter: limit, path: [] }, SMALL_PAGE);
  for (const value of (getOutline(filter.schema).find('enum') ?? []).slice(0, 2)) {
    const first = withValue(small, { parameter: filter, path: [] }, value);
    const describe = (page: Plan): TestCase => ({
      kind: 'valid',
      plan: page,
      constraint: 'page',
      mayBeRefused: true,
      judge: (answer) => judgeList(page, answer),
    });
    await walk(client, first, describe, 2);
  }
}

/** Asks for the later pages of a list, and for one beyond its end. */
export async function tryPages(subject: Subject): Promise<unknown[]> {
  const { client, operation, first } = subject;
  const plan = subject.plan();
  const firstItems = listItems(first);
  if (!plan || !firstItems) return [];
  const position =
    findPagingParameter(operation, 'page') ?? findPagingParameter(operation, 'offset');
  const source = position?.source ?? operation.source;
  if (!position && !findPagingParameter(operation, 'cursor')) return firstItems;

  const { items } = await walk(
    client,
    plan,
    (page, earlier) => ({
      kind: 'valid',
      plan: { ...page, madeUp: ['page'] },
      constraint: 'page',
      judge(answer) {
        const listed = listItems(answer) ?? [];
        const isRepeated =
          listed.length > 0 &&
          canonicalJson(listed) === canonicalJson(earlier.slice(0, listed.length));
        // Many specs do not say whether the first page is 0 or 1, and a short list may ignore
        // pages.
        const certainty = hintsAtMore(first) ? 'certain' : 'doubtful';
        const repeated = toViolations(
          {
            rule: 'wrongItems',
            place: 'later page',
            expected: 'other items on a later page',
            certainty,
            source,
          },
          'those of the first',
          ['body'],
        );
        return [
          ...(isRepeated ? repeated : []),
          ...judgeValid(
            { place: 'later page', certainty: 'doubtful', source },
            'a later page',
            answer,
          ),
          ...judgeList(page, answer),
        ];
      },
    }),
    5,
  );
  if (items.length > firstItems.length) await checkNoneSkipped(subject, plan, items);
  await tryFilteredPages(subject, plan);
  const far = position && withValue(plan, { parameter: position, path: [] }, FAR_PAGE);
  if (far && client.listErrors(far).length === 0) {
    const claim = { place: 'empty page', certainty: 'doubtful', source } as const;
    await subject.send({
      kind: 'valid',
      plan: { ...far, madeUp: ['page'] },
      constraint: 'page',
      judge: (answer) => judgeValid(claim, 'a page beyond the end', answer),
    });
  }
  return items;
}
