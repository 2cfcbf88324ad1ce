import type { IncomingMessage } from 'node:http';
import type { BufferPolicy } from '../../../core/http/client.ts';
import {
  type Body,
  type BodyStream,
  getHeader,
  type HeaderList,
  isStream,
  NO_BODY,
} from '../../../core/http/message.ts';
import { BodyReceiver } from '../body-receiver.ts';

export function hasBody(headers: HeaderList): boolean {
  const length = getHeader(headers, 'content-length');
  return length === undefined
    ? getHeader(headers, 'transfer-encoding') !== undefined
    : length !== '0';
}

/**
 * Node does not fail the body of a request that has been answered, and its reader would wait for
 * ever.
 */
function failOnClose(
  { socket }: IncomingMessage,
  { settled }: BodyStream,
  fail: (error: Error) => void,
): void {
  const onClose = (): void => fail(new Error('the client closed its connection'));
  socket.on('close', onClose);
  void settled?.then(() => socket.off('close', onClose));
}

/** Calls back with the body of a request: at once if it has none, else as the policy says. */
export function receiveBody(
  incoming: IncomingMessage,
  hold: (headers: HeaderList) => BufferPolicy | undefined,
  deliver: (body: Body) => void,
): void {
  const { rawHeaders } = incoming;
  if (!hasBody(rawHeaders)) {
    deliver(NO_BODY);
    return;
  }
  // If nobody wants the rest it is read and dropped, so that the client gets to read its answer.
  const drain = () => incoming.resume();
  const receiver = new BodyReceiver(
    hold(rawHeaders),
    { pause: () => incoming.pause(), resume: drain, cancel: drain },
    (body) => {
      if (isStream(body)) failOnClose(incoming, body, (error) => receiver.fail(error));
      deliver(body);
    },
  );
  incoming.on('data', (chunk) => receiver.write(chunk));
  incoming.on('end', () => receiver.end());
  incoming.on('error', (error) => receiver.fail(error));
}
