// https://learn.microsoft.com/dotnet/standard/base-types/custom-date-and-time-format-strings
import { formatDate } from '../../../java/date-format.ts';
import { FormattedDate } from '../../../templates/values.ts';

/** The formats of one letter, in the invariant culture. */
const STANDARD_FORMATS: Record<string, string> = {
  d: 'MM/dd/yyyy',
  D: 'dddd, dd MMMM yyyy',
  F: 'dddd, dd MMMM yyyy HH:mm:ss',
  g: 'MM/dd/yyyy HH:mm',
  G: 'MM/dd/yyyy HH:mm:ss',
  o: 'yyyy-MM-ddTHH:mm:ss.fffffffK',
  O: 'yyyy-MM-ddTHH:mm:ss.fffffffK',
  r: "ddd, dd MMM yyyy HH:mm:ss 'GMT'",
  R: "ddd, dd MMM yyyy HH:mm:ss 'GMT'",
  s: 'yyyy-MM-ddTHH:mm:ss',
  t: 'HH:mm',
  T: 'HH:mm:ss',
  u: 'yyyy-MM-dd HH:mm:ssZ',
};
const TOKEN = /'[^']*'|"[^"]*"|\\.|%|([yMdHhmsfFtzK])\1*/g;

export function formatNetDate(time: number, format: string, isUtc: boolean): string {
  const zone = isUtc ? 'UTC' : Intl.DateTimeFormat().resolvedOptions().timeZone;
  const asJava = (pattern: string): string => formatDate(time, pattern, zone);
  const offset = (): string => asJava('XXX').replace('Z', '+00:00');
  const pattern = format.length > 1 ? format : (STANDARD_FORMATS[format || 'G'] ?? format);

  return pattern.replace(TOKEN, (token, letter?: string) => {
    const width = token.length;
    const fraction = (): string => asJava('SSS').padEnd(width, '0').slice(0, width);
    switch (letter) {
      case undefined:
        return token.startsWith('\\') ? token.slice(1) : token.slice(1, -1);
      case 'd':
        return asJava(width > 2 ? 'E'.repeat(width) : token);
      case 'f':
        return fraction();
      case 'F':
        return fraction().replace(/0+$/, '');
      case 't':
        return (Number(asJava('H')) < 12 ? 'AM' : 'PM').slice(0, width);
      case 'z':
        return width > 2 ? offset() : offset().slice(0, 3);
      case 'K':
        return isUtc ? 'Z' : offset();
      default:
        return asJava(token);
    }
  });
}

/** A time that prints in its format, and that other helpers can still compute with. */
export class NetDate extends FormattedDate {
  readonly isUtc: boolean;

  constructor(time: number, format: string, isUtc: boolean) {
    super(time, formatNetDate(time, format, isUtc));
    this.isUtc = isUtc;
  }
}
