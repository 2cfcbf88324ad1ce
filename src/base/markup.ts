const ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
};

/**
 * Escapes text for XML or HTML, in content and in attributes. Characters that XML does not allow
 * at all (XML 1.0, section 2.2) become U+FFFD.
 */
export function escapeMarkup(text: string): string {
  const legal = text.replace(/[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '\ufffd');
  return legal.replace(/[&<>"']/g, (char) => ENTITIES[char] ?? char);
}
