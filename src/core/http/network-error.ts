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

const getErrorCode = (error: unknown): string => String((error as { code?: string }).code ?? '');

/** undici gives up on a 100 or a 101 that the request did not ask for. */
const isUnexpectedInterim = (error: unknown): boolean =>
  /^bad (response|upgrade)$/.test((error as Error).message);

/** Whether a call failed before the other side could have read any of it. */
export const neverConnected = (error: unknown): boolean =>
  /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|EHOSTUNREACH|ENETUNREACH|UND_ERR_CONNECT_TIMEOUT)$/.test(
    getErrorCode(error),
  );

export const wasCutOff = (error: unknown): boolean =>
  /^(ECONNRESET|EPIPE|UND_ERR_SOCKET)$/.test(getErrorCode(error)) && !isUnexpectedInterim(error);

/** Says in words why a call failed, and adds the error code for people to search for. */
export function describeNetworkError(error: unknown): string {
  if (isUnexpectedInterim(error)) return 'it sent a 101 that was not asked for';
  const code = getErrorCode(error);
  const cause = CAUSES[code] ?? (error as Error).message;
  return code === '' ? cause : `${cause} (${code})`;
}
