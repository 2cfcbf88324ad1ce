// What the spec says of an operation's answers and credentials.
import type { Operation } from '../../core/contract/model.ts';
import type { Schema } from '../../core/schema/schema.ts';

export const documentsStatus = ({ details }: Operation, status: string): boolean =>
  details().responses.some((response) => response.status === status);

export const findAnswerSchema = ({ details }: Operation): Schema | undefined =>
  details().responses.find(({ status }) => status[0] === '2')?.content[0]?.schema;

export function needsCredentials({ details }: Operation): boolean {
  const { security } = details();
  return security.length > 0 && security.every((schemes) => schemes.length > 0);
}
