// The cases that concern a request as a whole, and not one of its inputs.

import { encodeUtf8 } from '../../../base/bytes.ts';
import { asObject, canonicalJson, isObject } from '../../../base/json.ts';
import { bodyKind } from '../../../core/http/media-type.ts';
import { filterHeaders, type HttpRequest } from '../../../core/http/message.ts';
import { getOutline } from '../../../core/schema/outline.ts';
import type { TestCase } from '../client.ts';
import { mayNameOthers } from '../foreign-inputs.ts';
import { documentsStatus } from '../operation-facts.ts';
import type { Plan } from '../planner.ts';
import type { Certainty } from './edge-values.ts';
import { createPlainValue, type Place, withValue } from './places.ts';
import type { Subject } from './subject.ts';
import { judgeInvalid, judgeValid } from './verdicts.ts';

const withBody = (plan: Plan, value: unknown): Plan => ({
  ...plan,
  body: plan.body && { ...plan.body, value },
});

async function sendValid(
  subject: Subject,
  plan: Plan,
  constraint: string,
  description: string,
  certainty: Certainty,
): Promise<void> {
  if (subject.client.listErrors(plan).length > 0) return;
  const claim = {
    place: constraint,
    certainty,
    source: plan.body?.media.source ?? plan.operation.source,
  };
  await subject.send({
    kind: 'valid',
    plan,
    constraint,
    judge: (answer) => judgeValid(claim, description, answer),
  });
}

/** Sends only what is required, and each branch of a body that has several. */
export async function tryMinimalBodies(subject: Subject): Promise<void> {
  const plan = subject.plan();
  if (!plan?.body || !isObject(plan.body.value)) return;
  const { media, value } = plan.body;
  const outline = getOutline(media.schema);
  const { given } = subject.client.sources;
  const isKept = (name: string): boolean =>
    outline.requires(name) || given.find(plan.operation, name) !== undefined;
  const minimal = Object.fromEntries(Object.entries(value).filter(([name]) => isKept(name)));
  if (canonicalJson(minimal) !== canonicalJson(value)) {
    // Many updates want at least one field, which a schema seldom says.
    const certainty = Object.keys(minimal).length === 0 ? 'doubtful' : 'certain';
    await sendValid(
      subject,
      withBody(plan, minimal),
      'minimal',
      'a body with only its required fields',
      certainty,
    );
  }
  for (const [i, branch] of (outline.find('oneOf') ?? outline.find('anyOf') ?? []).entries()) {
    const own = asObject(createPlainValue(getOutline(branch), ''));
    const fresh = subject.plan() as Plan;
    // The fields that the branches share keep their real and unused values.
    const shared = Object.entries(asObject(fresh.body?.value)).filter(
      ([name]) =>
        name in own &&
        !getOutline(branch).property(name).find('enum') &&
        getOutline(branch).property(name).find('const') === undefined,
    );
    const isForeign = Object.keys(own).some(
      (name) =>
        (mayNameOthers(name) || name === 'name') && !shared.some(([other]) => other === name),
    );
    if (!isForeign)
      await sendValid(
        subject,
        withBody(fresh, { ...own, ...Object.fromEntries(shared) }),
        'oneOf',
        `the branch ${branch.name ?? i + 1} of the body`,
        'doubtful',
      );
  }
}

/** Sends all the optional inputs together that have each been accepted alone. */
export async function tryMaximalRequest(
  subject: Subject,
  accepted: ReadonlyMap<Place, unknown>,
): Promise<void> {
  const plan = subject.plan();
  if (!plan || accepted.size < 2) return;
  const maximal = [...accepted].reduce(
    (changed, [place, value]) => withValue(changed, place, value),
    plan,
  );
  await sendValid(
    subject,
    { ...maximal, madeUp: ['optional inputs'] },
    'maximal',
    'all optional inputs together',
    'doubtful',
  );
}

const withContentType = (request: HttpRequest, type: string): HttpRequest => ({
  ...request,
  headers: [
    ...filterHeaders(request.headers, (name) => name !== 'content-type'),
    'Content-Type',
    type,
  ],
});

export async function tryInvalidBodies(subject: Subject): Promise<void> {
  const first = subject.plan();
  if (!first?.body || bodyKind(first.body.media.type) !== 'json' || !isObject(first.body.value))
    return;
  const { source } = first.body.media;
  const { required, content = [] } = first.operation.details().body ?? {};
  const demandsFields = subject.client.listErrors(withBody(first, {})).length > 0;

  async function send(
    constraint: string,
    description: string,
    certainty: Certainty,
    change: (plan: Plan) => Plan,
    tamper?: TestCase['tamper'],
  ): Promise<void> {
    const plan = change(subject.plan() as Plan);
    if (!tamper && subject.client.listErrors(plan).length === 0) return;
    const claim = { place: `body ${constraint}`, certainty, source };
    await subject.send({
      kind: 'invalid',
      plan,
      constraint,
      tamper,
      judge: (answer) => judgeInvalid(claim, description, answer),
    });
  }
  const unchanged = (plan: Plan): Plan => plan;

  await send('additionalProperties', 'a field that the schema forbids', 'certain', (plan) =>
    withValue(plan, { path: ['apimockUnknown'] }, 1),
  );
  await send(
    'type',
    'a list in place of the object',
    demandsFields ? 'certain' : 'doubtful',
    (plan) => withBody(plan, []),
  );
  await send('type', 'null in place of the object', demandsFields ? 'certain' : 'guess', (plan) =>
    withBody(plan, null),
  );
  if (required)
    await send(
      'required',
      'a request with no body',
      demandsFields ? 'certain' : 'doubtful',
      (plan) => ({ ...plan, body: undefined }),
    );
  await send('syntax', 'JSON that breaks off', 'certain', unchanged, (request) => ({
    ...request,
    body: encodeUtf8('{"a":'),
  }));
  if (content.some(({ type }) => /^(text|\*)\//.test(type))) return;
  // Many backends read JSON whatever its label, which matters only where the spec promises a 415.
  const documents415 = documentsStatus(first.operation, '415');
  await send(
    'mediaType',
    'a body of the type text/plain',
    documents415 ? 'certain' : 'guess',
    unchanged,
    (request) => withContentType(request, 'text/plain'),
  );
}
