import type { Next } from 'hono';
import type { ContentfulStatusCode } from 'hono/utils/http-status';
import { MappingError } from '../../../../../base/fields.ts';
import { sendJson } from '../../../../../core/pipeline/admin.ts';
import type { RouteContext } from '../../../admin/http.ts';
import { parseGuid, toSentence } from '../rows.ts';

export type Handler = (context: RouteContext, next: Next) => Promise<Response | undefined>;

/** Adds a route that applies only to callers of one dialect. */
export type AddRoute = (method: string, path: string, handler: Handler) => void;

/** Other words in this place, such as `unmatched`, are left to the routes that follow. */
export const GUID_PARAM = ':guid{[0-9a-fA-F-]{32,36}}';

export const readGuidParam = (context: RouteContext): string =>
  parseGuid(context.req.param('guid') ?? '') ?? '';

export function sendStatus(
  context: RouteContext,
  status: ContentfulStatusCode,
  message: string,
  guid?: string,
): Response {
  return sendJson(context, { Guid: guid, Status: message }, status);
}

/** WireMock.Net answers a mistake in the body with a 400. */
export function reportingMistakes(handler: Handler): Handler {
  return async (context, next) => {
    try {
      return await handler(context, next);
    } catch (error) {
      if (!(error instanceof MappingError)) throw error;
      return sendStatus(context, 400, toSentence(error.message));
    }
  };
}
