const CAUSES: Record<string, string> = {
  ECONNREFUSED: 'the connection was refused',
  ECONNRESET: 'the connection was reset',
  EPIPE: 'the connection was closed while the request was being sent',
  ENOTFOUND: 'the host name is not known',
  EAI_AGAIN: 'the host name could not be looked up',
  EHOSTUNREACH: 'the host cannot be reached',
  ENETUNREACH: 'the network cannot be reached',
  ETIMEDOUT: 'the connection timed out',
  UND_ERR_SOCKET: 'the connection was closed before the answer was complete',
  UND_ERR_RES_CONTENT_LENGTH_MISMATCH: 'the body is not as long as its Content-Length says',
  UND_ERR_HEADERS_OVERFLOW: 'the headers of the answer are too large',
  ERR_SSL_WRONG_VERSION_NUMBER: 'it does not speak TLS on this port',
};

const codeOf = (error: unknown): string => String((error as { code?: string }).code ?? '');

/** undici gives up on a 100 or a 101 that the request did not ask for. */
const isUnaskedFor = (error: unknown): boolean =>
  /^bad (response|upgrade)$/.test((error as Error).message);

/** Whether a call failed before the other side could have read any of it. */
export const neverConnected = (error: unknown): boolean =>
  /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|EHOSTUNREACH|ENETUNREACH|UND_ERR_CONNECT_TIMEOUT)$/.test(
    codeOf(error),
  );

export const wasCutOff = (error: unknown): boolean =>
  /^(ECONNRESET|EPIPE|UND_ERR_SOCKET)$/.test(codeOf(error)) && !isUnaskedFor(error);

/** Why a call failed, in words, with the code that a search would find. */
export function describeNetworkError(error: unknown): string {
  if (isUnaskedFor(error)) return 'it sent a 100 Continue or a 101 that was not asked for';
  const code = codeOf(error);
  const cause = CAUSES[code] ?? (error as Error).message;
  return code === '' ? cause : `${cause} (${code})`;
}
