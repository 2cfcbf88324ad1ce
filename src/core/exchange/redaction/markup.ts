import { childPlace, isSecretValue, type Place, type Policy, REDACTED, TOP } from './policy.ts';

/** A CDATA section, a tag, or the text between tags. */
const TOKEN = /<!\[CDATA\[([\s\S]*?)(?:\]\]>|$)|<(\/?)([\w:.-]+)((?:\s[^<>]*|\/)?)>|[^<]+/g;
const LABEL_ATTRIBUTE = /\s(?:name|key)\s*=\s*["']([^"']*)/i;
const VALUE_ATTRIBUTE = /(\s(?:value|content)\s*=\s*)(?:"([^"]*)"|'([^']*)')/i;
/** Elements that lie deeper take the place of the innermost one, so that the stack stays small. */
const MAX_OPEN_ELEMENTS = 1000;
/** HTML never closes these. */
const VOID_ELEMENT = /^(input|meta|br|hr|img|link)$/i;

/**
 * Hides the content of elements that hold credentials, and the value in `<input name="token"
 * value="…">`. It needs no well-formed document. Other attributes are `key="value"` pairs, which
 * `redactText` finds.
 */
export function redactMarkup(markup: string, policy: Policy): string {
  const open: (Place & { tag: string })[] = [];

  const redactContent = (content: string): string => {
    const value = content.trim();
    const isSecret =
      isSecretValue(value, (open.at(-1) ?? TOP).secrecy, policy) && !/^(true|false)$/.test(value);
    return isSecret ? content.replace(value, REDACTED) : content;
  };

  const openElement = (whole: string, tag: string, attributes: string): string => {
    const label = policy.ofField(LABEL_ATTRIBUTE.exec(attributes)?.[1] ?? '');
    const place = childPlace(open.at(-1) ?? TOP, tag.replace(/^.*:/, ''), policy);
    // `<xs:element name="password">` and `<a name="token">` only speak of one.
    const secrecy =
      label === 'ordinary' || /^(a|form|\w+:element)$/.test(tag) ? place.secrecy : label;
    if (open.length === MAX_OPEN_ELEMENTS) open.pop();
    if (!attributes.endsWith('/') && !VOID_ELEMENT.test(tag)) {
      open.push({ tag, name: place.name, secrecy });
    }
    return whole.replace(VALUE_ATTRIBUTE, (attribute, start, double, single) =>
      isSecretValue(double ?? single, secrecy, policy) ? `${start}"${REDACTED}"` : attribute,
    );
  };

  const redactToken = ([whole, cdata, slash, tag, attributes = '']: RegExpExecArray): string => {
    if (cdata !== undefined) {
      const safe = redactContent(cdata);
      return safe === cdata ? whole : safe;
    }
    if (tag === undefined) return redactContent(whole);
    if (!slash) return openElement(whole, tag, attributes);
    if (open.at(-1)?.tag === tag) open.pop();
    return whole;
  };

  let redacted = '';
  let copiedUpTo = 0;
  for (const match of markup.matchAll(TOKEN)) {
    const safe = redactToken(match);
    if (safe === match[0]) continue;
    redacted += markup.slice(copiedUpTo, match.index) + safe;
    copiedUpTo = match.index + match[0].length;
  }
  return redacted + markup.slice(copiedUpTo);
}
