import { childSource } from '../../base/source.ts';
import { formatList } from '../../base/wording.ts';
import { findResponse, type Operation } from '../contract/model.ts';
import { findMedia } from '../http/media-type.ts';
import { bodyBytes, getHeader, type Reply, statusForbidsBody } from '../http/message.ts';
import { NO_FIELDS } from '../http/url-encoding.ts';
import { addMediaTypeViolation, checkBody } from './body.ts';
import { checkParameters } from './parameters.ts';
import type { CheckSettings } from './request.ts';
import { type Violation, Violations } from './violation.ts';

const NO_PATH_VALUES: ReadonlyMap<string, string> = new Map();

/** Finds where a reply breaks the contract: in its status, headers, media type or body. */
export function checkResponse(
  reply: Reply,
  operation: Operation,
  { keyNames, maxBody }: CheckSettings,
): Violation[] {
  const violations = new Violations('response');
  const { status, headers } = reply;
  const { responses } = operation.details();
  const documented = findResponse(responses, status);
  if (!documented) {
    // A 304 or a 101 answers the client's own headers, and hardly any spec lists them.
    if (responses.length === 0 || status === 304 || status === 101) return violations.list;
    const expected = formatList(responses.map((response) => response.status));
    const source = childSource(operation.source, 'responses');
    violations.add('status', ['status'], expected, String(status), source);
    return violations.list;
  }
  const { content, source } = documented;
  if (documented.headers.length > 0) {
    const carriers = { headers, query: NO_FIELDS, queryText: '', pathValues: NO_PATH_VALUES };
    checkParameters(documented.headers, carriers, keyNames, violations);
  }
  if (content.length === 0 || statusForbidsBody(status) || operation.method === 'HEAD') {
    return violations.list;
  }
  const contentType = getHeader(headers, 'content-type');
  const media = findMedia(content, contentType ?? 'application/octet-stream');
  if (bodyBytes(reply.body)?.length === 0) {
    // An empty body is valid text or binary data, but it is not valid JSON.
    const candidates = media ? [media] : content;
    const mayBeEmpty = candidates.some(({ schema, type }) => !schema || !/json$/.test(type));
    if (!mayBeEmpty) {
      violations.add('required', ['body'], 'a body', 'none', (media ?? documented).source);
    }
  } else if (!media) {
    addMediaTypeViolation(content, contentType, content[0]?.source ?? source, violations);
  } else if (contentType) {
    checkBody(reply, contentType, media, maxBody, violations);
  }
  return violations.list;
}
