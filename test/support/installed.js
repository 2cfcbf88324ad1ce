import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** The path of the first of these programs that is on the PATH. */
export const findProgram = (...names) =>
  names
    .flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name)))
    .find(existsSync);

/** Skips a test, by name, if a program is missing. In CI that is a failure. */
export function need(found, what, { skip, task }) {
  if (found) return;
  if (process.env.CI === 'true') throw new Error(`${what} is not installed, and CI skips nothing.`);
  process.stderr.write(`Skipped, for lack of ${what}: ${task.name}\n`);
  skip();
}
