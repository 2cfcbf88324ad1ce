// Fixes for a status, a media type or a query parameter that an operation lacks.

import { asArray, asObject } from '../../../base/json.ts';
import { childSource } from '../../../base/source.ts';
import { findResponse, type Media } from '../../../core/contract/model.ts';
import { bodyKind } from '../../../core/http/media-type.ts';
import { getOutline } from '../../../core/schema/outline.ts';
import { readBody } from '../bodies.ts';
import {
  addBody,
  addResponse,
  isParameterName,
  type SeenContent,
  type SeenResponse,
  toQueryValue,
} from '../operations/gather.ts';
import { writeContent, writeParameter, writeResponse } from '../operations/write.ts';
import { fromText, Slot } from '../shapes/slot.ts';
import {
  CANNOT_PATCH,
  type Drift,
  getParent,
  isInPlace,
  type Remedy,
  readRaw,
  update,
} from './fix.ts';
import { findFittingReference } from './reuse.ts';

export function remedyStatus(drift: Drift): Remedy | string {
  const { operation, call } = drift;
  const { status } = call.reply;
  const source = childSource(operation.source, 'responses');
  if (!isInPlace(source)) return CANNOT_PATCH;
  return {
    source,
    key: `status ${status}`,
    build(drifts, { writer }) {
      const responses = new Map<number, SeenResponse>();
      for (const each of drifts) addResponse(responses, each.call, writer.settings.secrets);
      const { contract } = drift.exchange;
      const isInFirstFile = source.file === contract.roots[0];
      const known = isInFirstFile
        ? findFittingReference(
            drifts.map((each) => each.call),
            contract,
          )
        : undefined;
      const response = writeResponse(
        status,
        { ...(responses.get(status) as SeenResponse), known },
        writer,
      );
      const edits = [update(source, { [status]: response })];
      return { reason: `${operation.name} may answer ${status}`, edits };
    },
  };
}

/**
 * In Swagger 2.0 an operation lists its media types, and all of them share the schema of a body.
 */
function addSwaggerType(
  { violation, operation, exchange }: Drift,
  type: string,
  sibling: Media | undefined,
  reason: string,
): ReturnType<Remedy['build']> {
  if (!sibling) return CANNOT_PATCH;
  if (getOutline(sibling.schema).isStructured && bodyKind(type) !== 'json') {
    return 'in Swagger 2.0 it would have to fit the schema of the other media types';
  }
  const key = violation.side === 'request' ? 'consumes' : 'produces';
  const hasOwnList = readRaw(childSource(operation.source, key)) !== undefined;
  const inherited = hasOwnList ? [] : asArray(asObject(exchange.contract.roots[0]?.value)[key]);
  return { reason, edits: [update(operation.source, { [key]: [...inherited, type] })] };
}

export function remedyMediaType(drift: Drift): Remedy | string {
  const { violation, operation, call } = drift;
  const isRequest = violation.side === 'request';
  const getMessage = (each: typeof call) => (isRequest ? each.request : each.reply);
  const type = readBody(getMessage(call))?.type;
  if (type === undefined || violation.foundKind !== type)
    return 'the body has no usable Content-Type';
  if (type === 'text/html')
    return 'an HTML page more likely comes from a gateway or a login than from the API';
  const { body, responses } = operation.details();
  const [sibling] = (isRequest ? body : findResponse(responses, call.reply.status))?.content ?? [];
  const parent = sibling && getParent(sibling.source);
  const source = parent?.pointer.endsWith('/content') ? parent : operation.source;
  return {
    source,
    key: `${violation.side} media type ${type}`,
    build(drifts, { writer }) {
      const reason = `${operation.name} ${isRequest ? 'takes' : `may answer ${call.reply.status} with`} ${type}`;
      if (writer.settings.version === '2.0') return addSwaggerType(drift, type, sibling, reason);
      const seen: SeenContent = new Map();
      for (const each of drifts) addBody(seen, getMessage(each.call), writer.settings.secrets);
      const content = writeContent(seen, writer);
      if (!sibling) return { reason, edits: [update(source, { requestBody: { content } })] };
      return source === parent ? { reason, edits: [update(source, content)] } : CANNOT_PATCH;
    },
  };
}

export function remedyParameter({ violation, operation }: Drift): Remedy | string {
  const name = String(violation.path[1]);
  const { source } = operation;
  if (!Array.isArray(readRaw(childSource(source, 'parameters')) ?? [])) return CANNOT_PATCH;
  return {
    source,
    key: `parameter ${name}`,
    build(drifts, { writer }) {
      const { secrets } = writer.settings;
      if (!isParameterName(name, secrets)) return 'its name is a value';
      const slot = new Slot();
      for (const { exchange } of drifts)
        slot.add(fromText(toQueryValue(exchange.input.query.get(name) ?? [])), secrets);
      const parameters = [writeParameter({ name, in: 'query', slot }, false, writer)];
      return {
        reason: `${operation.name} takes the parameter ${JSON.stringify(name)}`,
        edits: [update(source, { parameters })],
      };
    },
  };
}
