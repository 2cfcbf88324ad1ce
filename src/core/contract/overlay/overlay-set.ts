import { type Document, parseDocument } from '../../../base/documents/document.ts';
import { asObject } from '../../../base/json.ts';
import { getOrCreate } from '../../../base/memo.ts';
import { childSource, type Warn } from '../../../base/source.ts';
import { formatList } from '../../../base/wording.ts';
import { displayName, readLocalDocument, resolveLocation } from '../../platform/locations.ts';
import { type Download, getFiles } from '../../platform/platform.ts';
import { applyActions } from './apply.ts';
import { type Action, type Overlay, readOverlay } from './read-overlay.ts';

interface AimedOverlay extends Overlay {
  /** The URL of the one file that it is for. Without it, it is for the first file of each spec. */
  file: string | undefined;
}

/** Whether a local file is a part that a spec may refer to, and not a spec by itself. */
function isPartOfSpec(url: URL): boolean {
  if (url.protocol !== 'file:' || url.host !== '') return false;
  const path = getFiles().toPath(url);
  if (getFiles().getEntryType(path) !== 'file') return false;
  const { openapi, swagger } = asObject(readLocalDocument(path).value);
  return (openapi ?? swagger) === undefined;
}

/** `extends` often names the place where a spec was published, and then it chooses nothing. */
function findFile(overlay: Overlay, overlayUrl: URL, specs: readonly URL[]): string | undefined {
  if (overlay.extends === undefined || !URL.canParse(overlay.extends, overlayUrl.href)) {
    return undefined;
  }
  const url = new URL(overlay.extends, overlayUrl);
  const isSpec = specs.some(({ href }) => href === url.href);
  return isSpec || (overlayUrl.protocol === 'file:' && isPartOfSpec(url)) ? url.href : undefined;
}

/** The overlays of one run, each applied to the files that it is for as they are read. */
export class OverlaySet {
  readonly #overlays: AimedOverlay[];
  /** The names of the files that each overlay was applied to. */
  readonly #appliedTo = new Map<Overlay, string[]>();
  readonly #matched = new Set<Action>();

  private constructor(overlays: AimedOverlay[]) {
    this.#overlays = overlays;
  }

  static async load(
    locations: readonly string[],
    specs: readonly URL[],
    read: (url: URL) => Promise<Download>,
  ): Promise<OverlaySet> {
    const overlays: AimedOverlay[] = [];
    for (const location of locations) {
      const url = resolveLocation(location);
      const overlay = readOverlay(parseDocument(displayName(url), (await read(url)).bytes));
      overlays.push({ ...overlay, file: findFile(overlay, url, specs) });
    }
    return new OverlaySet(overlays);
  }

  apply(original: Document, url: URL, isFirstFile: boolean): Document {
    const overlays = this.#overlays.filter(({ file }) => (file ? file === url.href : isFirstFile));
    if (overlays.length === 0) return original;
    const actions = overlays.flatMap((overlay) => overlay.actions);
    const { document, matched } = applyActions(original, actions);
    for (const overlay of overlays)
      getOrCreate(this.#appliedTo, overlay, () => []).push(original.name);
    for (const action of matched) this.#matched.add(action);
    return document;
  }

  /** Call it when all files are read, because an action may be meant for one spec of several. */
  warnOfUnused(warn: Warn): void {
    for (const overlay of this.#overlays) {
      const names = this.#appliedTo.get(overlay);
      if (!names) {
        const message = `This overlay is not applied, because ${overlay.extends} is no part of the spec.`;
        warn(childSource(overlay.source, 'extends'), message, 'harmless');
        continue;
      }
      for (const action of overlay.actions.filter((action) => !this.#matched.has(action))) {
        const message = `The target ${action.value.target} matches nothing in ${formatList(names)}.`;
        warn(childSource(action.source, 'target'), message, 'harmless');
      }
    }
  }
}
