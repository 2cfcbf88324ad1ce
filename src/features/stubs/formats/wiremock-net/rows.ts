import { Fields, MappingError } from '../../../../base/fields.ts';
import { NET_FORMAT } from '../../net-files.ts';
import { compileStub } from '../../stub.ts';
import type { StubRow } from '../../tables.ts';
import type { Folders } from './body-files.ts';
import { MAPPING, normalizeKeys } from './keys.ts';
import { describeEndpoint } from './matching/endpoint.ts';
import { readText } from './scalars.ts';

const GUID = /^[{(]?([\da-f]{8})-?([\da-f]{4})-?([\da-f]{4})-?([\da-f]{4})-?([\da-f]{12})[)}]?$/i;
const EMPTY_GUID = '00000000-0000-0000-0000-000000000000';

/** Returns a GUID in its usual form, or undefined if the text is none. */
export function parseGuid(text: string): string | undefined {
  return GUID.exec(text.trim())?.slice(1).join('-').toLowerCase();
}

interface RowOptions {
  /** This id wins over the mapping's own. */
  forcedId?: string;
  defaultId: string;
  folders: Folders | undefined;
}

function readGuid(fields: Fields): string | undefined {
  const written = fields.text('Guid');
  if (!written) return undefined;
  const guid = parseGuid(written) ?? fields.fail('Guid', `"${written}" is not a GUID`);
  return guid === EMPTY_GUID ? undefined : guid;
}

/** Turns one mapping into a row that is known to compile. Throws a MappingError otherwise. */
export function createRow(
  value: unknown,
  { forcedId, defaultId, folders }: RowOptions,
): { row: StubRow; warnings: MappingError[] } {
  const warnings: MappingError[] = [];
  // apimock adds these two, so they come back with a mapping that was saved or edited.
  const { id: _id, name: _name, ...written } = new Fields(value).value;
  const fields = new Fields(normalizeKeys(written, MAPPING, warnings));
  const id = forcedId ?? readGuid(fields) ?? defaultId;
  const request = fields.object('Request') ?? fields.fail('Request', '"Request" is missing');
  const name = readText(fields, 'Title') || describeEndpoint(request).endpoint.label;
  const mapping = { id, name, ...fields.value, Guid: id };
  const row: StubRow = { format: NET_FORMAT, mapping, order: 0, shared: folders };
  compileStub(row);
  return { row, warnings };
}

export function assertDistinctIds(rows: StubRow[]): void {
  const seen = new Set<string>();
  for (const { mapping } of rows) {
    if (seen.has(mapping.id)) throw new MappingError([], `The Guid ${mapping.id} is used twice`);
    seen.add(mapping.id);
  }
}

export const toSentence = (message: string): string =>
  /[.?]$/.test(message) ? message : `${message}.`;
