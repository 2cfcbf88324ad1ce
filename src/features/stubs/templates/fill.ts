import { getOrCreate, memoize } from '../../../base/memo.ts';
import { toHeaderValue } from '../../../core/http/message.ts';
import type { ResponseDefinition } from '../definition.ts';
import { compileTemplate, type Renderer, type Template } from './render.ts';

/** Renders one text of a response, such as its body or the value of a header. */
export type Fill = (text: string) => string;

const getTemplateCache = memoize((_: ResponseDefinition) => new Map<string, Template>());

/** Without a renderer, each text is returned as it is. */
export function createFill(response: ResponseDefinition, renderer: Renderer | undefined): Fill {
  return (text) => {
    if (!renderer || !text.includes('{{')) return text;
    const template = getOrCreate(getTemplateCache(response), text, () => compileTemplate(text));
    return renderer.render(template);
  };
}

/** WireMock sends tabs and Latin-1 letters as they are, which HTTP allows. */
function escapeHeaderValue(text: string): string {
  return text.replace(/[^\t\xa0-\xff]+/g, toHeaderValue);
}

/** Renders the values, and escapes what a header cannot hold. */
export function fillHeaders(headers: string[], fill: Fill): string[] {
  return headers.map((text, i) => (i % 2 === 0 ? text : escapeHeaderValue(fill(text))));
}
