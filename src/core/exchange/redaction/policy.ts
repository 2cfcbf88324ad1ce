import { isDescriptiveName, looksOpaque, type Secrecy } from '../../schema/secrets.ts';

export const REDACTED = '[redacted]';

/** What the scanners of text, JSON and markup need to know of one exchange. */
export interface Policy {
  /** For a header, or a parameter in a URL or a form. */
  ofParameter(name: string): Secrecy;
  /** For a property or an element in a body. */
  ofField(name: string): Secrecy;
  /** Hides the segments of a path that the contract knows to be credentials. */
  redactPath(path: string): string;
  /** Is told of each credential that was found, so that its echoes can be hidden too. */
  remember(secret: string): void;
}

/** A name, and what is known of the value under it. */
export interface Place {
  name: string;
  secrecy: Secrecy;
}

export const TOP: Place = { name: '', secrecy: 'ordinary' };

/** Inside a `token` or a `session`, these hold the thing itself. */
const CONTENT_NAME = /^(value|key|access|refresh|data|sha1|plaintext)$/i;

/** Most of what lies inside an object named `token` only describes it, and stays. */
export function childPlace(parent: Place, name: string, policy: Policy): Place {
  if (parent.secrecy === 'marked') return { name, secrecy: 'marked' };
  const own = policy.ofField(name);
  if (own !== 'ordinary' || parent.secrecy === 'ordinary') return { name, secrecy: own };
  if (CONTENT_NAME.test(name)) return { name, secrecy: parent.secrecy };
  if (parent.secrecy === 'secret' && !isDescriptiveName(name)) return { name, secrecy: 'suspect' };
  return { name, secrecy: name === 'id' ? policy.ofField(`${parent.name}_id`) : 'ordinary' };
}

/** Whether a value must be hidden. */
export function isSecretValue(value: string, secrecy: Secrecy, policy: Policy): boolean {
  if (secrecy === 'ordinary' || value === '') return false;
  if (secrecy === 'suspect') return looksOpaque(value);
  policy.remember(value);
  return true;
}
