// Turns calls that no spec describes into operations and named schemas.
import type { JsonObject } from '../../../base/json.ts';
import { getOrCreate } from '../../../base/memo.ts';
import { singular } from '../../../base/names.ts';
import type { Call } from '../call.ts';
import { inferTemplates, type TemplateSettings } from '../paths/templates.ts';
import { nameShapes, type Root } from '../shapes/name-shapes.ts';
import { SchemaWriter, type WriterSettings } from '../shapes/schema-writer.ts';
import { isPlural, startsWithVerb, takeName, toCamelCase, toPascalCase } from '../words.ts';
import { gatherOperation, isTextType, type SeenOperation } from './gather.ts';
import { writeMessages } from './write.ts';

export interface DescribeSettings extends TemplateSettings, WriterSettings {
  /** The names of schemas and the operationIds that a spec uses already. */
  takenNames: Set<string>;
  /** Finds a schema of the spec that the answers of some calls fit. */
  findKnown?(calls: Call[]): JsonObject | undefined;
}

export interface Description {
  operations: { seen: SeenOperation; written: JsonObject }[];
  schemas: JsonObject;
  /** The calls from which no operation can be told, with the reason. */
  unexplained: Map<Call, string>;
}

const METHODS = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS', 'TRACE'];
const VERBS: Record<string, string> = { POST: 'create', PUT: 'replace', PATCH: 'update' };

const listFixedSegments = (path: string): string[] =>
  path
    .replace(/\{[^{}]*\}|\.(json|xml)$/g, '')
    .split(/[/:]/)
    .filter((segment) => /[a-z]{2}/i.test(segment));

/** `/books/{bookId}` and `/books/search` are both about a book. */
function findSubject(path: string): string {
  const segments = listFixedSegments(path);
  return (
    segments.findLast((segment) => !startsWithVerb(segment) || isPlural(segment)) ??
    segments.at(-1) ??
    'root'
  );
}

function nameOperation({ method, path }: SeenOperation): string {
  const segments = listFixedSegments(path);
  const last = segments.pop() ?? 'root';
  const parent = segments.at(-1) ?? '';
  const owner = singular(parent);
  const isItem = /\}(\.\w+)?\/?$/.test(path);
  if (!isItem && startsWithVerb(last) && !isPlural(last))
    return toCamelCase(`${last} ${/^(list|search|find|count)/.test(last) ? parent : owner}`);
  const isList = method === 'GET' && !isItem && isPlural(last);
  const verb = isList ? 'list' : (VERBS[method] ?? method.toLowerCase());
  return toCamelCase(`${verb} ${owner} ${isItem || method === 'POST' ? singular(last) : last}`);
}

function listRoots({ method, path, content, responses }: SeenOperation): Root[] {
  const subject = findSubject(path);
  const name = toPascalCase(singular(subject));
  const isOfCollection = isPlural(subject) && subject === listFixedSegments(path).at(-1);
  const rank = isOfCollection ? listFixedSegments(path).length / 10 : 1;
  const roots: Root[] = [];
  // The fields of a form are written in place, because any of them may be read as text.
  for (const [type, slot] of content)
    if (!isTextType(type))
      roots.push({ slot, side: 'request', name: method === 'PATCH' ? `${name}Patch` : name, rank });
  for (const [status, response] of responses) {
    for (const slot of response.known ? [] : response.content.values()) {
      roots.push({
        slot,
        side: 'response',
        ...(status < 400 ? { name, rank } : { name: 'Error', rank: 0 }),
      });
    }
  }
  return roots;
}

export function describeCalls(calls: readonly Call[], settings: DescribeSettings): Description {
  const seen: SeenOperation[] = [];
  const unexplained = new Map<Call, string>();
  for (const template of inferTemplates(calls, settings)) {
    const byMethod = new Map<string, [Call, string[]][]>();
    for (const entry of template.calls)
      getOrCreate(byMethod, entry[0].request.method, () => []).push(entry);
    for (const [method, entries] of [...byMethod].sort(
      ([a], [b]) => METHODS.indexOf(a) - METHODS.indexOf(b),
    )) {
      const operation = gatherOperation(method, template.path, entries, settings.secrets);
      const isKnown = METHODS.includes(method);
      if (isKnown && operation.acceptedCount > 0) {
        seen.push(operation);
        continue;
      }
      const reason = isKnown
        ? 'no call to this operation succeeded'
        : 'OpenAPI 3.1 has no such method';
      for (const call of operation.calls) unexplained.set(call, reason);
    }
  }
  for (const operation of seen) {
    for (const [status, response] of operation.responses) {
      response.known = settings.findKnown?.(
        operation.calls.filter(({ reply }) => reply.status === status),
      );
    }
  }
  const writer = new SchemaWriter(
    settings,
    nameShapes(seen.flatMap(listRoots), settings.takenNames),
  );
  const operations = seen.map((operation) => ({
    seen: operation,
    written: {
      operationId: takeName(nameOperation(operation), settings.takenNames),
      ...writeMessages(operation, writer),
    },
  }));
  return { operations, schemas: writer.writeNamed(), unexplained };
}

export const findTag = (path: string): string | undefined => listFixedSegments(path)[0];
