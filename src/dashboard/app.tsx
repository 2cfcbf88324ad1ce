import { type JSX, render } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { Drift } from './drift.tsx';
import { type Operation, Operations } from './operations.tsx';
import { type Session, SessionContext, usePolled } from './session.ts';
import { State } from './state.tsx';
import { Traffic } from './traffic.tsx';

const VIEWS = { traffic: Traffic, operations: Operations, drift: Drift, state: State };
type View = keyof typeof VIEWS;

const getViewFromUrl = (): View =>
  (Object.keys(VIEWS) as View[]).find((name) => location.hash === `#${name}`) ?? 'traffic';

function TokenForm({ onToken }: { onToken(token: string): void }): JSX.Element {
  function submit(event: SubmitEvent): void {
    event.preventDefault();
    onToken(String(new FormData(event.currentTarget as HTMLFormElement).get('token')));
  }
  return (
    <form class="empty" onSubmit={submit}>
      <h2>This server needs its token</h2>
      <p>
        Enter the value of <code>--admin-token</code>. It is kept for this tab only.
      </p>
      <div class="bar">
        <input type="password" name="token" aria-label="Token" />
        <button type="submit" class="primary">
          Open
        </button>
      </div>
    </form>
  );
}

interface ShellProps {
  sandbox: string;
  onSandbox(name: string): void;
}

function Shell({ sandbox, onSandbox }: ShellProps): JSX.Element {
  const [view, setView] = useState(getViewFromUrl);
  useEffect(() => addEventListener('hashchange', () => setView(getViewFromUrl())), []);
  const { title, operations = [] } =
    usePolled<{ title: string; operations: Operation[] }>('/operations').data ?? {};
  const listed = usePolled<{ sandboxes: { name: string }[] }>('/sandboxes');
  const listedNames = listed.data?.sandboxes.map(({ name }) => name) ?? [];
  // The empty name stands for the default sandbox.
  const names = new Set(['', sandbox, ...listedNames]);
  const Current = VIEWS[view];
  return (
    <>
      <header>
        <h1>
          apimock <span class="dim">{title}</span>
        </h1>
        <nav>
          {Object.keys(VIEWS).map((name) => (
            <a href={`#${name}`} aria-current={name === view ? 'page' : undefined}>
              {name[0]?.toUpperCase() + name.slice(1)}
            </a>
          ))}
        </nav>
        {listed.error && <b class="error">Not connected</b>}
        <select
          aria-label="Sandbox"
          value={sandbox}
          onChange={(event) => onSandbox(event.currentTarget.value)}
        >
          {[...names].map((name) => (
            <option value={name}>{name ? `Sandbox: ${name}` : 'Default sandbox'}</option>
          ))}
        </select>
      </header>
      <main>
        <Current key={sandbox} operations={operations} />
      </main>
    </>
  );
}

function App(): JSX.Element {
  const [sandbox, setSandbox] = useState('');
  const [token, setToken] = useState(sessionStorage.getItem('token') ?? '');
  const [needsToken, setNeedsToken] = useState(false);
  const [notice, setNotice] = useState<{ text: string; isError?: boolean }>();
  useEffect(() => {
    const timer = setTimeout(() => setNotice(undefined), notice?.isError ? 10_000 : 4000);
    return () => clearTimeout(timer);
  }, [notice]);
  const session = useMemo(
    (): Session => ({
      sandbox,
      token,
      notify: (text, isError) => setNotice({ text, isError }),
      askForToken: () => setNeedsToken(true),
    }),
    [sandbox, token],
  );

  function saveToken(entered: string): void {
    sessionStorage.setItem('token', entered);
    setToken(entered);
    setNeedsToken(false);
    setNotice(undefined);
  }

  if (needsToken) return <TokenForm onToken={saveToken} />;
  return (
    <SessionContext.Provider value={session}>
      <Shell sandbox={sandbox} onSandbox={setSandbox} />
      <output class={notice?.isError ? 'error' : undefined}>{notice?.text}</output>
    </SessionContext.Provider>
  );
}

render(<App />, document.body);
