import { hashText } from '../../base/random.ts';
import { findResponse, type Media } from '../../core/contract/model.ts';
import type { Exchange, Responder } from '../../core/exchange/exchange.ts';
import { type Reply, requestOrigin } from '../../core/http/message.ts';
import { Problem } from '../../core/http/problem.ts';
import { parsePreferences } from '../../core/replies/preferences.ts';
import type { Replies } from '../../core/replies/replies.ts';
import { getOutline } from '../../core/schema/outline.ts';
import { accepts } from '../../core/schema/validator.ts';
import type { Row } from './collection.ts';
import { Crud, type Done } from './crud.ts';
import type { Database } from './database.ts';
import { isObjectLike, successesOf } from './envelope.ts';
import { type Binding, itemIn, listIn } from './infer.ts';
import type { Listing } from './listing.ts';
import { pageFields, pageHeaders } from './page-facts.ts';
import { AS_KNOWN, generate, present, wrap } from './present.ts';

function listBody(binding: Binding, listing: Listing, scopeValues: Row, media: Media): unknown {
  const { resource } = binding;
  const outline = getOutline(media.schema);
  const inner = listIn(binding, outline, resource.noun) ?? { path: [], outline };
  const view = inner.outline.item();
  // Some lists have only the ids.
  const items = listing.rows.map((row) =>
    isObjectLike(view)
      ? present({ ...scopeValues, ...row }, view, resource)
      : row[resource.idKey ?? ''],
  );
  return generate(
    outline,
    AS_KNOWN,
    0,
    wrap(inner.path, items, outline, (holder) => pageFields(holder, listing)),
  );
}

function itemBody(binding: Binding, row: Row, media: Media): unknown {
  const { resource, action } = binding;
  const outline = getOutline(media.schema);
  const shown =
    action === 'delete' && outline.propertyNames.has('deleted') ? { ...row, deleted: true } : row;
  // Some operations answer with the id alone, or with a list of one.
  if (outline.types.has('array'))
    return generate(outline, AS_KNOWN, 0, [
      isObjectLike(outline.item())
        ? present(shown, outline.item(), resource)
        : row[resource.idKey ?? ''],
    ]);
  if (!isObjectLike(outline)) return generate(outline, AS_KNOWN, 0, row[resource.idKey ?? '']);
  if (!media.schema && action === 'delete') return media.examples[0]?.value ?? {};
  const inner = itemIn(binding, outline, resource.noun);
  return generate(
    outline,
    AS_KNOWN,
    hashText(resource.name),
    wrap(inner.path, present(shown, inner.outline, resource), outline),
  );
}

function locationOf(
  { request, route }: Exchange,
  { resource, operation, idParameter }: Binding,
  row: Row,
  status: number,
): string {
  const id = encodeURIComponent(String(row[resource.idKey ?? '']));
  const reader = resource.bindings.find(
    ({ action, scopes }) =>
      action === 'read' && scopes.every(({ parameter }) => route?.pathValues.has(parameter)),
  );
  const filled = reader?.operation.path.replace(/\{([^}]+)\}/g, (_, name) =>
    name === reader.idParameter ? id : (route?.pathValues.get(name) ?? ''),
  );
  const path =
    idParameter || resource.isSingleton
      ? request.path
      : filled
        ? `${route?.basePath}${filled}`
        : `${request.path.replace(/\/$/, '')}/${id}`;
  const schema = findResponse(operation.details().responses, status)?.headers.find(
    ({ name }) => name.toLowerCase() === 'location',
  )?.schema;
  return !schema || accepts(schema, path, 'response') ? path : requestOrigin(request) + path;
}

/** Answers the operations that create, read, list, change and delete, from the rows of the request's sandbox. */
export function resourcesResponder(database: Database, replies: Replies): Responder {
  async function perform(binding: Binding, exchange: Exchange): Promise<Reply> {
    const { action, operation } = binding;
    const successes = successesOf(operation);
    const usual = successes.find((status) => status !== 201) ?? 201;
    if (action === 'list') {
      return database.read(exchange.sandbox, (state) => {
        const crud = new Crud(binding, exchange, database.model, state);
        const listing = crud.list();
        const names =
          findResponse(operation.details().responses, usual)?.headers.map(({ name }) => name) ?? [];
        return replies.withBody(
          exchange,
          usual,
          (media) => listBody(binding, listing, crud.scopeValues, media),
          pageHeaders(names, listing),
        );
      });
    }
    const answer = ({ row, isNew }: Done, { scopeValues }: Crud): Reply => {
      const status = isNew && successes.includes(201) ? 201 : usual;
      return replies.withBody(
        exchange,
        status,
        (media) => itemBody(binding, { ...scopeValues, ...row }, media),
        isNew ? { Location: locationOf(exchange, binding, row, status) } : {},
      );
    };
    if (action === 'read') {
      return database.read(exchange.sandbox, (state) => {
        const crud = new Crud(binding, exchange, database.model, state);
        return answer(crud.read(), crud);
      });
    }
    // A request that accepts none of the media types is refused before it changes anything.
    replies.withBody(
      exchange,
      action === 'create' && successes.includes(201) ? 201 : usual,
      () => undefined,
    );
    const [done, crud] = await database.write(exchange.sandbox, (draft) => {
      const changing = new Crud(binding, exchange, database.model, draft);
      return [changing[action](draft), changing] as const;
    });
    return answer(done, crud);
  }

  async function refuse(exchange: Exchange, error: unknown): Promise<Reply> {
    if (!(error instanceof Problem) || error.status >= 500 || error.status === 406) throw error;
    const documented =
      (await replies.explaining(exchange, error.status, error)) ??
      (error.status === 422 ? await replies.explaining(exchange, 400, error) : undefined);
    if (!documented) throw error;
    return documented;
  }

  return {
    name: 'resources',
    respond(exchange) {
      const binding = exchange.route && database.model.bindings.get(exchange.route.operation);
      if (!binding || Object.keys(parsePreferences(exchange)).length > 0) return undefined;
      if (exchange.input.body !== undefined && replies.asksForError(exchange)) return undefined;
      return perform(binding, exchange).catch((error) => refuse(exchange, error));
    },
  };
}
