import { InputError } from '../../base/input-error.ts';
import type { Answer, Exchange } from '../../core/exchange/exchange.ts';
import { createReply, type HttpRequest, NO_BODY, type Reply } from '../../core/http/message.ts';
import { Problem } from '../../core/http/problem.ts';
import { percentDecode } from '../../core/http/url-encoding.ts';
import type { Feature, FeatureContext } from '../../core/pipeline/feature.ts';
import { getFiles } from '../../core/platform/platform.ts';
import { fileReply } from './file-reply.ts';

const INDEX_FILE = 'index.html';

/** Returns the path of a file, unless it is missing, hidden or outside its folder. */
function findFile(folder: string, name: string): string | undefined {
  // This refuses `..` as well as hidden files and folders.
  if (/(^|[/\\])\./.test(name)) return undefined;
  const files = getFiles();
  const path = files.join(folder, name);
  return files.getEntryType(path) === 'file' && files.isInside(folder, path) ? path : undefined;
}

function readFile(path: string, request: HttpRequest): Reply {
  try {
    return fileReply(path, getFiles().read(path, request.path), request);
  } catch (error) {
    if (error instanceof InputError) throw new Problem('FORBIDDEN', error.message);
    throw error;
  }
}

/** The links in a folder's page work only below a final slash. */
function redirectToFolder({ path, query }: HttpRequest): Reply {
  // A relative location cannot lead to another host, as one that starts with `//` would.
  const location = `.${path.slice(path.lastIndexOf('/'))}/${query && `?${query}`}`;
  return createReply(301, 'text/plain', NO_BODY, [
    'location',
    location,
    'cache-control',
    'no-cache',
  ]);
}

/** Serves the files in some folders. The first folder that has a file wins. */
export function createStaticFiles(
  { log, options }: FeatureContext<{ jsonServerVersion: string }>,
  folders: string[],
): Feature {
  for (const folder of folders) {
    const type = getFiles().getEntryType(folder);
    if (type === 'file') throw new InputError(`--static needs a folder, and ${folder} is a file.`);
    // A build may still be about to make the folder, so this is no reason to stop.
    if (!type) log.warn(`The folder ${folder} of --static does not exist.`);
  }

  function serveFrom(folder: string, request: HttpRequest): Answer {
    const name = percentDecode(request.path);
    const isFolder = request.path.endsWith('/');
    const names = [isFolder ? name + INDEX_FILE : name];
    // json-server 1.x also serves `about.html` as `/about`.
    if (!isFolder && options.jsonServerVersion === '1') names.push(`${name}.html`);
    const path = names.map((candidate) => findFile(folder, candidate)).find(Boolean);
    if (path) return readFile(path, request);
    const hasIndex = !isFolder && findFile(folder, `${name}/${INDEX_FILE}`);
    return hasIndex ? redirectToFolder(request) : undefined;
  }

  function respond(exchange: Exchange): Answer {
    const { route, request } = exchange;
    if (route || (request.method !== 'GET' && request.method !== 'HEAD')) return undefined;
    for (const folder of folders) {
      const reply = serveFrom(folder, request);
      if (!reply) continue;
      // A file is no part of the API, so its path is not missing from the spec.
      exchange.violations = [];
      return reply;
    }
    return undefined;
  }

  return { responders: [{ name: 'static file', respond }] };
}
