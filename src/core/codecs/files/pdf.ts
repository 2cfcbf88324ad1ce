import { encodeUtf8 } from '../../../base/bytes.ts';

const CONTENT = 'BT /F1 24 Tf 72 750 Td (A sample document from apimock) Tj ET';

/** The objects are numbered from 1, in this order. */
const OBJECTS = [
  '<< /Type /Catalog /Pages 2 0 R >>',
  '<< /Type /Pages /Kids [3 0 R] /Count 1 >>',
  '<< /Type /Page /Parent 2 0 R /MediaBox [0 0 595 842] /Contents 4 0 R ' +
    '/Resources << /Font << /F1 5 0 R >> >> >>',
  `<< /Length ${CONTENT.length} >>\nstream\n${CONTENT}\nendstream`,
  '<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica >>',
];

/** Makes one A4 page with a line of text (ISO 32000-1, section 7.5). */
export function createPdf(): Uint8Array {
  const size = OBJECTS.length + 1;
  let body = '%PDF-1.4\n';
  let index = `xref\n0 ${size}\n0000000000 65535 f \n`;
  for (const [i, object] of OBJECTS.entries()) {
    index += `${String(body.length).padStart(10, '0')} 00000 n \n`;
    body += `${i + 1} 0 obj\n${object}\nendobj\n`;
  }
  const trailer = `trailer\n<< /Size ${size} /Root 1 0 R >>\nstartxref\n${body.length}\n%%EOF\n`;
  return encodeUtf8(body + index + trailer);
}
