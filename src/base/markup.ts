const ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
};

/** Replaces the characters that XML does not allow at all (XML 1.0, section 2.2) by U+FFFD. */
export const toLegalXml = (text: string): string =>
  text.replace(/[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '\ufffd');

/** Escapes text for XML or HTML, in content and in attributes. */
export function escapeMarkup(text: string): string {
  return toLegalXml(text).replace(/[&<>"']/g, (char) => ENTITIES[char] ?? char);
}
