import { encodeUtf8 } from '../../../base/bytes.ts';
import { escapeMarkup } from '../../../base/markup.ts';
import { createReply, type Reply } from '../../../core/http/message.ts';

function formatLink(name: string): string {
  // A name may have half of a surrogate pair, which `encodeURIComponent` would throw on.
  const path = encodeURIComponent(name.replace(/\p{Surrogate}/gu, '\ufffd'));
  return `<li><a href="./${escapeMarkup(path)}">/${escapeMarkup(name)}</a></li>`;
}

/** Answers `GET /` with links to what the data file has. */
export function homePageReply(names: string[]): Reply {
  const lines = [
    '<!doctype html>',
    '<html lang="en">',
    '<title>apimock</title>',
    '<h1>apimock is serving your data</h1>',
    '<ul>',
    ...names.map(formatLink),
    '</ul>',
    '</html>',
  ];
  return createReply(200, 'text/html; charset=utf-8', encodeUtf8(lines.join('\n')));
}
