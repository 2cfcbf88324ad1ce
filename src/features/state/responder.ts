import { findResponse, type Operation, type Parameter } from '../../core/contract/model.ts';
import type { Exchange, Responder } from '../../core/exchange/exchange.ts';
import { type Reply, requestOrigin } from '../../core/http/message.ts';
import { Problem } from '../../core/http/problem.ts';
import { parsePreferences } from '../../core/replies/preferences.ts';
import type { Replies } from '../../core/replies/replies.ts';
import { accepts } from '../../core/schema/validator.ts';
import { buildItemBody, buildListBody } from './bodies.ts';
import type { Row } from './collection.ts';
import { Crud, type CrudResult } from './crud.ts';
import type { Database } from './database.ts';
import { listSuccessStatuses } from './operations.ts';
import { getPagingHeaders } from './page-metadata.ts';
import { type Binding, getId } from './resource.ts';

/** A new row gets 201 if that is documented. Anything else gets 201 only as a last resort. */
function chooseStatus(operation: Operation, isNew = false): number {
  const statuses = listSuccessStatuses(operation);
  if (isNew && statuses.includes(201)) return 201;
  return statuses.find((status) => status !== 201) ?? 201;
}

const getDocumentedHeaders = (operation: Operation, status: number): readonly Parameter[] =>
  findResponse(operation.details().responses, status)?.headers ?? [];

/** Builds the path at which a new row can be read. */
function buildItemPath({ request, route }: Exchange, binding: Binding, row: Row): string {
  const { resource, idParameter } = binding;
  if (idParameter || resource.isSingleton) return request.path;
  const id = encodeURIComponent(String(getId(row, resource)));
  const reader = resource.bindings.find(
    ({ action, scopes }) =>
      action === 'read' && scopes.every(({ parameter }) => route?.pathValues.has(parameter)),
  );
  if (!reader) return `${request.path.replace(/\/$/, '')}/${id}`;
  const path = reader.operation.path.replace(/\{([^}]+)\}/g, (_, name) =>
    name === reader.idParameter ? id : (route?.pathValues.get(name) ?? ''),
  );
  return `${route?.basePath}${path}`;
}

/** The Location is a path, unless the header's schema demands a full URL. */
function buildLocation(exchange: Exchange, binding: Binding, row: Row, status: number): string {
  const path = buildItemPath(exchange, binding, row);
  const headers = getDocumentedHeaders(binding.operation, status);
  const schema = headers.find(({ name }) => name.toLowerCase() === 'location')?.schema;
  const allowsPath = !schema || accepts(schema, path, 'response');
  return allowsPath ? path : requestOrigin(exchange.request) + path;
}

/** Answers a spec's CRUD operations from the rows in the request's sandbox. */
export function createResourceResponder(database: Database, replies: Replies): Responder {
  function replyWithList(binding: Binding, exchange: Exchange, crud: Crud): Reply {
    const listing = crud.list();
    const status = chooseStatus(binding.operation);
    const headerNames = getDocumentedHeaders(binding.operation, status).map(({ name }) => name);
    return replies.withBody(
      exchange,
      status,
      (media) => buildListBody(binding, listing, crud.scopeValues, media),
      getPagingHeaders(headerNames, listing),
    );
  }

  function replyWithItem(
    binding: Binding,
    exchange: Exchange,
    { scopeValues }: Crud,
    { row, isNew }: CrudResult,
  ): Reply {
    const status = chooseStatus(binding.operation, isNew);
    return replies.withBody(
      exchange,
      status,
      (media) => buildItemBody(binding, { ...scopeValues, ...row }, media),
      isNew ? { Location: buildLocation(exchange, binding, row, status) } : {},
    );
  }

  async function perform(binding: Binding, exchange: Exchange): Promise<Reply> {
    const { action, operation } = binding;
    if (action === 'list' || action === 'read') {
      return database.read(exchange.sandbox, (state) => {
        const crud = new Crud(binding, exchange, database.model, state);
        if (action === 'list') return replyWithList(binding, exchange, crud);
        return replyWithItem(binding, exchange, crud, crud.read());
      });
    }
    // This trial reply throws if no media type is acceptable, before anything has changed.
    replies.withBody(exchange, chooseStatus(operation, action === 'create'), () => undefined);
    const written = await database.write(exchange.sandbox, (draft) => {
      const crud = new Crud(binding, exchange, database.model, draft);
      return { crud, result: crud[action](draft) };
    });
    return replyWithItem(binding, exchange, written.crud, written.result);
  }

  /** Turns a client error into the operation's documented response, or else throws it again. */
  async function replyWithError(exchange: Exchange, error: unknown): Promise<Reply> {
    if (!(error instanceof Problem) || error.status >= 500 || error.status === 406) throw error;
    let reply = await replies.documentedError(exchange, error.status, error);
    // Many specs document 400 for invalid input, and not 422.
    if (error.status === 422) reply ??= await replies.documentedError(exchange, 400, error);
    if (!reply) throw error;
    return reply;
  }

  return {
    name: 'resources',
    respond(exchange) {
      const binding = exchange.route && database.model.bindings.get(exchange.route.operation);
      if (!binding) return undefined;
      // A request that asks for a particular response is left to the stateless mock.
      if (Object.keys(parsePreferences(exchange)).length > 0) return undefined;
      const hasBody = exchange.input.body !== undefined;
      if (hasBody && replies.matchesErrorExample(exchange)) return undefined;
      return perform(binding, exchange).catch((error) => replyWithError(exchange, error));
    },
  };
}
