// Writes what was learned: a new spec, an overlay, or the files of the spec itself.
import { decodeText } from '../../base/documents/decode.ts';
import { parseDocument } from '../../base/documents/document.ts';
import { rewriteDocument } from '../../base/documents/rewrite/rewrite.ts';
import { formatFile, getSyntaxOfName } from '../../base/documents/stringify.ts';
import { InputError } from '../../base/input-error.ts';
import { asArray, asObject } from '../../base/json.ts';
import type { Contract } from '../../core/contract/load.ts';
import {
  isWebAddress,
  readLocalFile,
  refuseOverwriting,
  resolveLocation,
} from '../../core/platform/locations.ts';
import { getFiles } from '../../core/platform/platform.ts';
import { applyFixes, toActions, toOverlay } from './fixes/overlay.ts';
import type { CountedFix } from './fixes/round.ts';
import { LEARNED_MARK } from './new-spec.ts';

/**
 * An output that is also the last overlay of the run is added to, so that fixes pile up in one
 * file.
 */
export function isLastOverlay(output: string, overlays: readonly string[]): boolean {
  const last = overlays.at(-1);
  return (
    last !== undefined &&
    !isWebAddress(last) &&
    getFiles().isSame(getFiles().toPath(resolveLocation(last)), output)
  );
}

/** Throws an InputError if the output cannot be written, or if that would lose someone's work. */
export function checkOutput(
  output: string,
  inputs: readonly (string | undefined)[],
  overlays: readonly string[],
): void {
  const files = getFiles();
  files.assertWritableFolder(files.join(output, '..'), output);
  if (isLastOverlay(output, overlays)) return;
  refuseOverwriting(output, inputs);
  if (files.getEntryType(output) === undefined) return;
  const text = decodeText(readLocalFile(output));
  if (text.trim() !== '' && !text.includes(LEARNED_MARK)) {
    throw new InputError(
      `${output} exists, and apimock has not learned it. Choose another name, or remove it.`,
    );
  }
}

export function writeDocument(output: string, value: unknown): void {
  getFiles().write(output, formatFile(value, getSyntaxOfName(output)));
}

export function writeOverlay(
  output: string,
  fixes: readonly CountedFix[],
  overlays: readonly string[],
): void {
  if (!isLastOverlay(output, overlays)) {
    writeDocument(output, toOverlay(fixes));
    return;
  }
  const bytes = readLocalFile(output);
  const overlay = asObject(parseDocument(output, bytes).value);
  const edited = rewriteDocument(bytes, {
    ...overlay,
    actions: [...asArray(overlay.actions), ...toActions(fixes)],
  });
  if (!edited)
    throw new InputError(`Cannot add to ${output} and keep its layout. Choose another name.`);
  getFiles().write(output, edited);
}

/** Makes as many of a file's fixes as its layout allows, and returns the others. */
function rewriteFile(
  name: string,
  bytes: Uint8Array,
  fixes: readonly CountedFix[],
): { edited: Uint8Array; refused: CountedFix[] } {
  const document = parseDocument(name, bytes);
  const rewrite = (chosen: readonly CountedFix[]): Uint8Array | undefined =>
    rewriteDocument(bytes, applyFixes(document, chosen).value);
  let edited = rewrite(fixes);
  if (edited) return { edited, refused: [] };
  const taken: CountedFix[] = [];
  for (const fix of fixes) {
    const attempt = rewrite([...taken, fix]);
    if (attempt) taken.push(fix);
    edited = attempt ?? edited;
  }
  return { edited: edited ?? bytes, refused: fixes.filter((fix) => !taken.includes(fix)) };
}

/** Edits the files of a spec. Returns their names, and the fixes that could not be made in them. */
export function editSpec(
  { files: paths }: Contract,
  fixes: readonly CountedFix[],
): { names: string[]; refused: CountedFix[] } {
  const files = getFiles();
  const edits = [...new Set(paths)].flatMap((path) => {
    const name = files.shorten(path);
    const own = fixes.filter(({ source }) => source.file.name === name);
    if (own.length === 0) return [];
    const result = rewriteFile(name, readLocalFile(path), own);
    return { path, name, isChanged: result.refused.length < own.length, ...result };
  });
  // Nothing is written until all files are ready.
  const changed = edits.filter(({ isChanged }) => isChanged);
  for (const { path, edited } of changed) files.write(path, edited);
  return {
    names: changed.map(({ name }) => name),
    refused: edits.flatMap(({ refused }) => refused),
  };
}
