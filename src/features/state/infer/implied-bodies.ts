// Many generated specs describe what a client sends, and say of each response only "200 OK". The
// rows then look like the request that creates them, with an id.
import { normalizeName } from '../../../base/names.ts';
import type { Operation } from '../../../core/contract/model.ts';
import { getOutline } from '../../../core/schema/outline.ts';
import { type Rules, Schema, type SchemaOwner } from '../../../core/schema/schema.ts';
import { guessItem, toNoun } from '../envelope.ts';
import {
  getRequestOutline,
  implyResponse,
  isResponseUndescribed,
  listSuccessStatuses,
} from '../operations.ts';
import type { Group, Member } from './groups.ts';

const SECRET_NAME = /password|secret/i;

function listSentProperties({ operation }: Member, noun: string): [string, Schema][] {
  const { outline } = guessItem(getRequestOutline(operation), noun);
  return [...outline.propertyNames].flatMap((name): [string, Schema][] => {
    const [schema] = outline.property(name).schemas;
    return schema && !SECRET_NAME.test(name) ? [[name, schema]] : [];
  });
}

const sendsBody = (operation: Operation): boolean =>
  operation.method !== 'DELETE' && listSuccessStatuses(operation)[0] !== 204;

/** Gives the operations of a collection the bodies that its spec leaves out. */
export function implyBodies({ members, word }: Group): void {
  const item = members.find(({ idParameter }) => idParameter);
  if (!item) return;
  const plain = members.filter(({ verb, operation }) => !verb && sendsBody(operation));
  const readers = plain.filter(({ operation }) => operation.method === 'GET');
  if (readers.length === 0) return;
  if (!plain.every(({ operation }) => isResponseUndescribed(operation))) return;
  // Where requests disagree about a field, the later one wins, so the create comes last.
  const writers = members.toSorted((a, b) => Number(!a.idParameter) - Number(!b.idParameter));
  const properties = new Map(writers.flatMap((member) => listSentProperties(member, toNoun(word))));
  if (properties.size === 0) return;

  const owner: SchemaOwner = { warn: () => {} };
  let count = 0;
  const toSchema = (rules: Rules): Schema =>
    new Schema(count++, owner, item.operation.source, () => rules, []);
  const parameter = item.operation
    .details()
    .parameters.find(({ name }) => name === item.idParameter);
  const keyNames = ['id', normalizeName(item.idParameter ?? '')];
  const hasKey = [...properties.keys()].some((name) => keyNames.includes(normalizeName(name)));
  const { types } = getOutline(parameter?.schema);
  const id =
    parameter?.schema && types.size > 0 ? parameter.schema : toSchema({ type: ['integer'] });
  const row = toSchema({
    type: ['object'],
    properties: hasKey ? properties : new Map([['id', id], ...properties]),
    additionalProperties: toSchema({}),
  });
  const list = toSchema({ type: ['array'], items: row });
  for (const { operation, idParameter, namedAction } of plain) {
    const isList = namedAction
      ? namedAction === 'list'
      : operation.method === 'GET' && !idParameter;
    implyResponse(operation, isList ? list : row);
  }
}
