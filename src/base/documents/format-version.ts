import { InputError } from '../input-error.ts';

/** Stops before a file that a later apimock wrote is misread or written over. docs/compatibility.md has the formats. */
export function refuseNewerFormat(name: string, what: string, found: unknown, known: number): void {
  if (typeof found === 'number' && found > known)
    throw new InputError(
      `${name} is ${what} of version ${found}, and this apimock reads up to ${known}. Upgrade apimock.`,
    );
}
