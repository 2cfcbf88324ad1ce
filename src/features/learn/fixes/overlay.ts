import type { Document } from '../../../base/documents/document.ts';
import type { JsonObject } from '../../../base/json.ts';
import { describeSource, type Source, toWrittenSource } from '../../../base/source.ts';
import { plural } from '../../../base/wording.ts';
import { OBJECT_SPEC_NAME } from '../../../core/contract/load-file.ts';
import { applyActions } from '../../../core/contract/overlay/apply.ts';
import { readOverlay } from '../../../core/contract/overlay/read-overlay.ts';
import { LEARNED_MARK } from '../new-spec.ts';
import { getParent } from './fix.ts';
import type { CountedFix } from './round.ts';

/** The name in messages of whatever an earlier round has added to the spec. */
export const LEARNED_FILE = '(learned)';

/** Gives the file and the line of a part, or of the schema around it if a fix has replaced it. */
export function describeWrittenPlace(source: Source): string {
  const isWritten = (part: Source): boolean =>
    ![LEARNED_FILE, OBJECT_SPEC_NAME].includes(toWrittenSource(part).file.name);
  const written = [source, getParent(source)].find(isWritten);
  return written ? describeSource(written) : '';
}

export const toActions = (fixes: readonly CountedFix[]): JsonObject[] =>
  fixes.flatMap(({ reason, count, edits }) =>
    edits.map(({ target, ...change }) => ({
      target,
      description: `${reason}. Seen in ${plural(count, 'call')}.`,
      ...change,
    })),
  );

export function toOverlay(fixes: readonly CountedFix[]): JsonObject {
  // An overlay must have an action.
  const actions =
    fixes.length > 0 ? toActions(fixes) : [{ target: '$', description: 'No fix was made.' }];
  return {
    overlay: '1.1.0',
    info: { title: 'Fixes learned from traffic', version: '1.0.0', [LEARNED_MARK]: true },
    actions,
  };
}

/** Applies those of the fixes that are for this file. */
export function applyFixes(document: Document, fixes: readonly CountedFix[]): Document {
  const own = fixes.filter(({ source }) => source.file.name === document.name);
  if (own.length === 0) return document;
  const file = {
    name: LEARNED_FILE,
    value: toOverlay(own),
    size: 0,
    findLine: () => undefined,
    duplicates: () => [],
  };
  return applyActions(document, readOverlay(file).actions).document;
}
