import { decodeUtf8 } from '../../../../base/bytes.ts';
import { Problem } from '../../../../core/http/problem.ts';
import { getFiles } from '../../../../core/platform/platform.ts';
import { compileTemplate } from '../../templates/render.ts';
import type { Environment } from './environment.ts';
import { getFileType } from './media-types.ts';
import type { Session } from './session.ts';

export interface BodyFile {
  name: string;
  mediaType: string;
  /** Undefined if there is no such file. */
  content: string | Uint8Array | undefined;
}

const TEMPLATED_NAME = /\.(json|js|html?|css|csv|txt|text|log|xml|xhtml|handlebars|hbs)$/i;

/** Outside a tag, a backslash separates folders. */
const useSlashes = (path: string): string =>
  path.replace(/\{\{.*?\}\}|\\/g, (token) => (token === '\\' ? '/' : token));

export const FILE_RULE =
  "A body file must be inside the working directory, or the folder of a local environment's file.";

/** Returns undefined if the path breaks `FILE_RULE`. */
export function locateFile({ folder }: Environment, written: string): string | undefined {
  if (folder === undefined) return undefined;
  const files = getFiles();
  const name = useSlashes(written);
  const path = /^(\/|[a-z]:\/)/i.test(name) ? name : files.join(folder, name);
  return files.isInside(folder, path) || files.isInside('.', path) ? path : undefined;
}

/** A request may choose a file only inside the folder that stands before the first tag. */
function resolvePath(session: Session, written: string): string {
  const template = useSlashes(written);
  const tagStart = template.indexOf('{{');
  const fixedLength = tagStart < 0 ? template.length : template.lastIndexOf('/', tagStart) + 1;
  const fixed = locateFile(session.environment, template.slice(0, fixedLength));
  if (fixed === undefined) {
    throw new Problem('BODY_FILE_ERROR', FILE_RULE);
  }
  if (tagStart < 0) return fixed;

  const chosen = session.render(template.slice(fixedLength));
  const path = getFiles().join(fixed, chosen);
  // This refuses hidden files as well as `..`.
  const hasDotSegment = /(^|[/\\])\.(?!\/)/.test(chosen);
  if (hasDotSegment || chosen.includes('\0') || !getFiles().isInside(fixed, path)) {
    throw new Problem('BODY_FILE_ERROR', "A templated path must stay inside the path's folder.");
  }
  return path;
}

export function readBodyFile(session: Session, written: string, isTemplated: boolean): BodyFile {
  const path = resolvePath(session, written);
  const name = path.replace(/.*[/\\]/, '');
  const mediaType = getFileType(name);
  if (getFiles().getEntryType(path) !== 'file') return { name, mediaType, content: undefined };
  const bytes = getFiles().read(path);
  if (!isTemplated || !TEMPLATED_NAME.test(name)) return { name, mediaType, content: bytes };
  return { name, mediaType, content: session.renderTemplate(compileTemplate(decodeUtf8(bytes))) };
}
