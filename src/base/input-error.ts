/** A mistake in the user's input. The CLI prints the message with no stack trace, and exits 2. */
export class InputError extends Error {
  override name = 'InputError';
}
