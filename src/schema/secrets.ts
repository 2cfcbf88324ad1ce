import type { Schema } from './schema.ts';

const SECRET_NAME = /passw(or)?d|passphrase|secret|token|api.?key|credential|authorization|cookie|session|signature/i;
const HARMLESS_NAME = /(page|next|continuation).?token|token.?type|allow-credentials/gi;

/** Names that hold credentials in most APIs, whether or not the contract says so. */
export const looksSecret = (name: string | number): boolean =>
  typeof name === 'string' && SECRET_NAME.test(name.replace(HARMLESS_NAME, ''));

export const marksSecret = ({ rules }: Schema): boolean => rules.format === 'password' || rules.writeOnly === true;
