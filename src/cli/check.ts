import type { Contract } from '../contract/load.ts';
import type { Finding } from '../drift/finding.ts';
import { callsToApi, isSanitized, readHar } from '../drift/har.ts';
import { driftRecorder } from '../drift/recorder.ts';
import { readReport, sortFindings, toFinding } from '../drift/report.ts';
import { specPlaceOf } from '../schema/source.ts';
import { plural } from '../schema/wording.ts';
import { Inspector } from '../server/inspector.ts';
import type { Options } from '../server/options.ts';
import { Pipeline } from '../server/pipeline.ts';
import { MemoryStore } from '../store/memory.ts';
import { GATE_SANDBOX, type Store } from '../store/store.ts';
import { checkSpecs, type SpecFault } from '../validation/spec-check.ts';
import { formatPath, type Violation } from '../validation/violation.ts';
import { Gate } from './gate.ts';
import { requireSpecs } from './operands.ts';
import type { Settings } from './settings.ts';
import type { Terminal } from './terminal.ts';

const isHar = (path: string): boolean => /\.har(\.json)?$/i.test(path);

function isAboutCredentials({ rule, path: [place, name] }: Violation): boolean {
  return (
    rule === 'security' ||
    (rule === 'required' && (place === 'cookie' || /^(set-cookie|authorization)$/i.test(String(name))))
  );
}

/** Sends recorded traffic through the pipeline, where each recorded answer stands in for the upstream's. */
function replay(path: string, contract: Contract, store: Store, options: Options, terminal: Terminal): void {
  const entries = readHar(path);
  const calls = callsToApi(entries, contract);
  const record = driftRecorder(store, { isProxy: true });
  const ignoresCredentials = isSanitized(entries);
  const inspector = new Inspector(options);
  for (const { request, reply, isCached } of calls) {
    const observe: typeof record = (exchange) => {
      if (ignoresCredentials || isCached)
        exchange.violations = exchange.violations.filter((violation) => !isAboutCredentials(violation));
      record(exchange);
    };
    const responders = [{ name: 'upstream', respond: () => reply }];
    const pipeline = new Pipeline({
      inspector,
      responders,
      observers: [observe],
      errors: false,
      cors: false,
      log: terminal,
    });
    pipeline.handle(request, contract, { send: () => {}, onLeave: () => {} });
  }
  const skipped = entries.length - calls.length;
  terminal.info(
    `${path}: ${plural(calls.length, 'call')} to the API${skipped > 0 ? `, and ${skipped} skipped as assets or other hosts` : ''}.`,
  );
}

function findingOf({ severity, source, message, rule = 'spec' }: SpecFault): Finding {
  return toFinding({
    operation: '',
    side: 'spec',
    rule,
    place: source.pointer,
    severity,
    message,
    spec: specPlaceOf(source),
  });
}

async function staleStubs(contract: Contract, store: Store, options: Options, terminal: Terminal): Promise<Finding[]> {
  if (options.rootDir === undefined) return [];
  const [{ Catalog }, { describeStaleness, nameOf }] = await Promise.all([
    import('../stubs/catalog.ts'),
    import('../stubs/staleness.ts'),
  ]);
  const catalog = new Catalog(store, options, terminal);
  const stale = catalog.load(contract, 'mappings');
  terminal.info(`Checked ${plural(catalog.rows(store.peek(GATE_SANDBOX)).size, 'stub')}.`);
  const findings = stale.map(([stub, violation]) => {
    const identity = {
      operation: nameOf(stub),
      side: 'stub',
      status: stub.status,
      rule: violation.rule,
      place: formatPath(violation.path, true),
    } as const;
    return toFinding({
      ...identity,
      severity: 'error',
      message: describeStaleness(stub, violation),
      spec: stub.row.place,
    });
  });
  return [
    ...new Map(
      findings.map((finding) => [`${finding.id} ${finding.spec?.file} ${finding.spec?.line}`, finding]),
    ).values(),
  ];
}

/** `apimock check` */
export async function check({ options, operands }: Settings, terminal: Terminal): Promise<number> {
  const gate = new Gate(options, terminal, operands);
  const hars = operands.filter(isHar);
  const specs = requireSpecs(
    'check',
    operands.filter((operand) => !isHar(operand)),
  );
  const { contract, faults } = await checkSpecs(specs, options.specHeader.flat());
  gate.protect(contract.files);
  terminal.info(`Checked ${plural(contract.operations.length, 'operation')} with their schemas and examples.`);
  const store = new MemoryStore(options);
  for (const path of hars) replay(path, contract, store, options, terminal);
  const report = await readReport(store, GATE_SANDBOX, contract);
  const findings = sortFindings([
    ...faults.map(findingOf),
    ...(await staleStubs(contract, store, options, terminal)),
    ...report.findings,
  ]);
  return gate.conclude(
    { ...report, findings },
    {
      silenceAdvice: hars.length > 0 ? 'No entry of the HAR file is a call to this API.' : undefined,
      hasReadFiles: true,
    },
  );
}
