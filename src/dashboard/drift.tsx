import type { JSX } from 'preact';
import { getOrCreate } from '../base/memo.ts';
import { plural } from '../base/wording.ts';
import type { Finding } from '../features/drift/finding.ts';
import type { Report } from '../features/drift/report.ts';
import { Button, Empty, Method, Status } from './parts.tsx';
import { useAction, usePolled } from './session.ts';

function Group({ name, findings }: { name: string; findings: Finding[] }): JSX.Element {
  const [method = '', ...path] = name.split(' ');
  return (
    <section class="card">
      <h2>
        <Method name={method} /> <code>{path.join(' ')}</code>
      </h2>
      {findings.map(({ severity, status, message, spec, count }) => (
        <div class="finding">
          <b class={severity}>{severity}</b>
          {status && <Status code={status} />}
          <span class="grow">{message}</span>
          <code class="dim">{spec && `${spec.file}:${spec.line}`}</code>
          <span class={`count ${severity}`}>×{count}</span>
        </div>
      ))}
    </section>
  );
}

export function Drift(): JSX.Element {
  const { data, refresh } = usePolled<Report>('/drift');
  const act = useAction(refresh);
  const { findings = [], requests = 0 } = data ?? {};
  if (findings.length === 0) {
    return (
      <Empty title="No drift">
        {requests > 0
          ? `All ${requests} exchanges keep to the contract.`
          : 'Whatever breaks the contract shows here, once there is traffic.'}
      </Empty>
    );
  }
  const groups = new Map<string, Finding[]>();
  for (const finding of findings) getOrCreate(groups, finding.operation, () => []).push(finding);
  return (
    <div class="page">
      <div class="bar">
        <p class="grow dim">
          {plural(findings.length, 'finding')} in {requests} exchanges
        </p>
        <Button onClick={() => act('The findings are reset.', 'DELETE', '/drift')}>Reset</Button>
      </div>
      {[...groups].map(([name, group]) => (
        <Group name={name} findings={group} />
      ))}
    </div>
  );
}
