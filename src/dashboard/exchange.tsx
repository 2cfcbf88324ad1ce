import type { JSX } from 'preact';
import { useContext } from 'preact/hooks';
import { toPairs } from '../base/pairs.ts';
import { toCurl } from '../core/http/curl.ts';
import { Button, jsonLines, Method, Status } from './parts.tsx';
import { SessionContext, useAction } from './session.ts';

interface Violation {
  severity: string;
  side: string;
  path: (string | number)[];
  message: string;
  spec?: string;
}

export interface Message {
  headers: string[];
  text: string;
  isWhole: boolean;
  /** In bytes, decompressed. */
  size?: number;
}

export interface Exchange {
  id: string;
  time: number;
  durationMs: number;
  answeredBy: string;
  operation?: string;
  stub?: string;
  request: Message & { method: string; target: string };
  reply: Message & { status: number };
  violations: Violation[];
}

const Remark = ({ severity, message, spec }: Violation): JSX.Element => (
  <div class={`remark ${severity}`}>
    <b>{severity}</b> {message} <code>{spec}</code>
  </div>
);

/** Each violation stands under its line of the body, or under the object that lacks something. */
export function MessageView({
  title,
  message,
  violations,
}: {
  title: string;
  message: Message;
  violations: Violation[];
}): JSX.Element {
  const lines = jsonLines(message.text) ?? (message.text ? [{ text: message.text, path: '' }] : []);
  const lineOf = ({ path: [place, ...keys] }: Violation): number =>
    place === 'body'
      ? ([keys, keys.slice(0, -1)]
          .map((path) => lines.findIndex((line) => line.path === path.join('/')))
          .find((at) => at >= 0) ?? -1)
      : -1;
  const placed = violations.map((violation) => ({ violation, at: lineOf(violation) }));
  const remarksAt = (line: number): JSX.Element[] =>
    placed.filter(({ at }) => at === line).map(({ violation }) => <Remark {...violation} />);
  return (
    <section>
      <h3>{title}</h3>
      {remarksAt(-1)}
      <details>
        <summary>Headers ({message.headers.length / 2})</summary>
        <pre>{toPairs(message.headers).map(([name, value]) => `${name}: ${value}\n`)}</pre>
      </details>
      {lines.length > 0 && (
        <div class="body">
          {lines.map(({ text }, i) => (
            <div class={remarksAt(i).length > 0 ? 'marked' : undefined}>
              <pre>{text}</pre>
              {remarksAt(i)}
            </div>
          ))}
        </div>
      )}
      {!message.isWhole && <p class="dim">The body is binary, or too long to show whole.</p>}
    </section>
  );
}

export function ExchangeView({ exchange }: { exchange: Exchange }): JSX.Element {
  const { say } = useContext(SessionContext);
  const act = useAction();
  const { id, request, reply, violations, answeredBy, stub, operation, durationMs } = exchange;
  const headers = toPairs(request.headers)
    .filter(([name]) => !/^(host|content-length|connection|accept-encoding)$/i.test(name))
    .flat();
  const curl = toCurl({ ...request, headers }, request.text, location.origin);
  // The clipboard exists only on HTTPS and on localhost.
  const copy = () =>
    (navigator.clipboard?.writeText(curl) ?? Promise.reject()).then(
      () => say('Copied.'),
      () => say(curl),
    );
  return (
    <>
      <h2>
        <Method name={request.method} /> <code>{request.target}</code>
      </h2>
      <p class="dim">
        <Status code={reply.status} /> from <b>{answeredBy}</b>
        {stub && ` ${stub}`} in {durationMs} ms · {operation ?? 'no operation'}
      </p>
      <div class="bar">
        <Button onClick={copy}>Copy as curl</Button>
        <Button
          onClick={() =>
            act('The stub is added. Edit it under State.', 'POST', `/ui/traffic/${id}/stub`)
          }
        >
          Turn into a stub
        </Button>
      </div>
      <MessageView
        title="Request"
        message={request}
        violations={violations.filter(({ side }) => side === 'request')}
      />
      <MessageView
        title="Response"
        message={reply}
        violations={violations.filter(({ side }) => side === 'response')}
      />
    </>
  );
}
