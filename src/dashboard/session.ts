import { createContext } from 'preact';
import { useCallback, useContext, useEffect, useState } from 'preact/hooks';

const POLL_MS = 1000;

export interface Session {
  sandbox: string;
  token: string;
  /** Shows a line at the foot of the page. */
  say(text: string, isError?: boolean): void;
  askForToken(): void;
}

export const SessionContext = createContext(undefined as unknown as Session);

export const sandboxHeaders = ({ sandbox }: Session): Record<string, string> =>
  sandbox ? { 'x-apimock-sandbox': sandbox } : {};

/** A body that is a string is sent as it is, so that JSON from an editor keeps its digits. */
export async function callAdmin(
  session: Session,
  method: string,
  path: string,
  body?: unknown,
): Promise<string> {
  const headers = {
    ...sandboxHeaders(session),
    ...(session.token && { authorization: `Bearer ${session.token}` }),
  };
  const response = await fetch(`/__admin${path}`, {
    method,
    headers,
    body: typeof body === 'object' ? JSON.stringify(body) : (body as string | undefined),
  });
  const text = await response.text();
  if (response.status === 401) session.askForToken();
  if (!response.ok) throw new Error(JSON.parse(text).detail);
  return text;
}

/** Makes a change, and says how it went. */
export function useAction(
  then?: () => void,
): (done: string, method: string, path: string, body?: unknown) => Promise<void> {
  const session = useContext(SessionContext);
  return (done, method, path, body) =>
    callAdmin(session, method, path, body).then(
      () => {
        session.say(done);
        then?.();
      },
      (error) => session.say(error.message, true),
    );
}

/** Keeps the answer of an admin route fresh. The page is drawn again only when it has changed. */
export function usePolled<Data>(
  path: string,
  isRepeated = true,
): { data?: Data; text?: string; error?: string; refresh(): void } {
  const session = useContext(SessionContext);
  const [result, setResult] = useState<{ data?: Data; text?: string; error?: string }>({});
  const refresh = useCallback(
    () =>
      callAdmin(session, 'GET', path).then(
        (text) =>
          setResult((last) => (last.text === text ? last : { text, data: JSON.parse(text) })),
        (error) => setResult({ error: error.message }),
      ),
    [session, path],
  );
  useEffect(() => repeat(refresh, isRepeated), [refresh, isRepeated]);
  return { ...result, refresh };
}

/** Runs now, and again a moment after each run has ended. Gives the function that stops it. */
export function repeat(work: () => Promise<unknown>, isRepeated = true): () => void {
  let timer: number | undefined;
  let isStopped = !isRepeated;
  const run = (): unknown =>
    (document.hidden && timer ? Promise.resolve() : work()).finally(() => {
      if (!isStopped) timer = window.setTimeout(run, POLL_MS);
    });
  run();
  return () => {
    isStopped = true;
    clearTimeout(timer);
  };
}
