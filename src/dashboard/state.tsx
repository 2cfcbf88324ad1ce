import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Button, Editor, Empty, List } from './parts.tsx';
import { useAction, usePolled } from './session.ts';

interface Mapping {
  id: string;
  name?: string;
  request?: Record<string, unknown>;
}

interface Scenario {
  name: string;
  state: string;
  possibleStates: string[];
}

/** One item in the list, with the editor that opens when it is selected. */
interface Entry {
  kind: string;
  title: string;
  note?: string;
  view(): JSX.Element;
}

const NEW_STUB = JSON.stringify({
  request: { method: 'GET', urlPath: '/hello' },
  response: { status: 200, jsonBody: { hello: 'world' } },
});

/** A stub with no name is described by its method and URL. */
function describeStub({ name, request }: Mapping): string {
  const parts = Object.values(request ?? {}).filter((value) => typeof value === 'string');
  return name ?? parts.join(' ');
}

/** The rows are not polled, because a collection can be large and the user may be editing it. */
function RowsEditor({ name }: { name: string }): JSX.Element {
  const path = `/state/${encodeURIComponent(name)}`;
  const { text, refresh } = usePolled(path, false);
  const act = useAction(refresh);
  if (text === undefined) return <p class="dim">Loading…</p>;
  return (
    <Editor
      key={text}
      label="Rows"
      text={text}
      onSave={(typed) => act('The rows are saved.', 'PUT', path, typed)}
    >
      <Button onClick={refresh}>Reload</Button>
      <Button onClick={() => act('The rows are reset.', 'DELETE', path)}>Reset</Button>
    </Editor>
  );
}

export function State(): JSX.Element {
  const collections = usePolled<{ name: string; size: number }[]>('/ui/collections');
  const stubs = usePolled<{ mappings: Mapping[] }>('/mappings');
  const scenarios = usePolled<{ scenarios: Scenario[] }>('/scenarios');
  const chaos = usePolled<{ rules: object[] }>('/chaos');
  // This count is part of the editor's key, so that a reset discards whatever was typed.
  const [resets, setResets] = useState(0);
  const act = useAction(() => {
    for (const { refresh } of [collections, stubs, scenarios, chaos]) refresh();
  });
  const [selected, setSelected] = useState<string>();

  const entries = new Map<string, Entry>();
  for (const { name, size } of collections.data ?? []) {
    entries.set(`rows ${name}`, {
      kind: 'rows',
      title: name,
      note: `${size}`,
      view: () => <RowsEditor name={name} />,
    });
  }
  entries.set('chaos', {
    kind: 'chaos',
    title: 'Rules',
    note: `${chaos.data?.rules.length ?? 0}`,
    view: () => (
      <Editor
        key={chaos.text}
        label="Chaos rules"
        text={JSON.stringify(chaos.data?.rules ?? [])}
        onSave={(typed) => act('The rules are saved.', 'PUT', '/chaos', typed)}
      >
        <Button onClick={() => act('The rules are cleared.', 'DELETE', '/chaos')}>Clear</Button>
        <span class="dim">
          A rule looks like <code>{'{"status": 503, "rate": 0.2}'}</code>
        </span>
      </Editor>
    ),
  });
  for (const { name, state, possibleStates } of scenarios.data?.scenarios ?? []) {
    const moveTo = (next: string) =>
      act(`The scenario is at ${next}.`, 'PUT', `/scenarios/${encodeURIComponent(name)}/state`, {
        state: next,
      });
    const view = () => (
      <div class="bar">
        {possibleStates.map((next) => (
          <Button isPressed={next === state} onClick={() => moveTo(next)}>
            {next}
          </Button>
        ))}
      </div>
    );
    entries.set(`scenario ${name}`, { kind: 'scenario', title: name, note: state, view });
  }
  entries.set('new', {
    kind: 'stub',
    title: 'Add a stub…',
    view: () => (
      <Editor
        label="Stub"
        text={NEW_STUB}
        onSave={(typed) => act('The stub is added.', 'POST', '/mappings', typed)}
      />
    ),
  });
  for (const mapping of stubs.data?.mappings ?? []) {
    const path = `/mappings/${mapping.id}`;
    const view = () => (
      <Editor
        label="Stub"
        text={JSON.stringify(mapping)}
        onSave={(typed) => act('The stub is saved.', 'PUT', path, typed)}
      >
        <Button onClick={() => act('The stub is deleted.', 'DELETE', path)}>Delete</Button>
      </Editor>
    );
    entries.set(mapping.id, { kind: 'stub', title: describeStub(mapping), view });
  }

  const current = entries.get(selected ?? '');
  const row = (key: string): JSX.Element => (
    <>
      <span class="method">{entries.get(key)?.kind}</span>
      <span class="grow">{entries.get(key)?.title}</span>
      <span class="dim">{entries.get(key)?.note}</span>
    </>
  );
  return (
    <div class="split">
      <div class="master">
        <div class="bar">
          <p class="grow dim">
            {collections.data?.length
              ? 'Rows, chaos, scenarios and stubs'
              : 'Start the mock with --stateful to keep rows'}
          </p>
          <Button
            onClick={() =>
              act('Everything is reset.', 'POST', '/reset').then(() => setResets(resets + 1))
            }
          >
            Reset everything
          </Button>
        </div>
        <List
          label="State"
          items={[...entries.keys()]}
          selected={selected}
          onSelect={setSelected}
          row={row}
        />
      </div>
      <div class="detail" key={`${selected} ${resets}`}>
        {current ? (
          <>
            <h2>{current.title}</h2>
            {current.view()}
          </>
        ) : (
          <Empty title="Pick something to edit">
            Changes apply to the sandbox that is chosen above.
          </Empty>
        )}
      </div>
    </div>
  );
}
