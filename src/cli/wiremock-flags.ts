import { InputError } from '../base/input-error.ts';

/** WireMock's flags that mean one of ours. `$` is the flag's value. */
const TRANSLATIONS: Record<string, string[]> = {
  verbose: ['--verboseLevel=debug'],
  'print-all-network-traffic': ['--verboseLevel=debug'],
  'disable-request-logging': ['--verboseLevel=warn'],
  'bind-address': ['--host=$'],
  'enable-stub-cors': ['--cors'],
  'proxy-via': ['--upstreamProxy=http://$'],
  'proxy-timeout': ['--upstreamTimeout=$'],
  'allow-proxy-targets': ['--allowTarget=$'],
  'trust-all-proxy-targets': ['--insecure'],
  // These ask for what apimock does anyway.
  'local-response-templating': [],
  'preserve-user-agent-proxy-header': [],
  'disable-banner': [],
};

const TUNING =
  /^(jetty-|async-response-|container-threads|use-chunked-encoding|max-template-cache|disable-http2|disable-optimize|logged-response)/;

const REFUSALS: [RegExp, string][] = [
  [
    /^extensions$/,
    'Java extensions cannot run here. Write the logic in JavaScript, and give it with --handlers',
  ],
  [
    /keystore|truststore|^key-manager|^https-require-client-cert/,
    'Java key stores cannot be read. Use --tls-cert, --tls-key and --upstream-ca, with PEM files',
  ],
  [/^admin-api-basic-auth$/, 'Use --admin-token, which clients send as a bearer token'],
  [
    /^(admin-api-require-https|disable-http)$/,
    'Use --tls-cert and --tls-key without --https-port, and there is only HTTPS',
  ],
  [
    /^(enable-browser-proxying|proxy-pass-through|trust-proxy-target)$/,
    'apimock never lets a request choose where it is forwarded. Use --proxy-all',
  ],
  [
    /^deny-proxy-targets$/,
    'Every host that a request names is denied already, unless --allow-target lists it',
  ],
  [/^filename-template$/, 'A saved stub is named after its method, its path and its id'],
];

/** Rewrites WireMock's flags as ours. Each that has no counterpart gets a warning or an error that names it. */
export function translateWireMockFlags(argv: string[], warnings: string[]): string[] {
  const rest = [...argv];
  const translated: string[] = [];
  for (let argument = rest.shift(); argument !== undefined; argument = rest.shift()) {
    const [, name = '', inline] = /^--([\w-]+)(?:=(.*))?$/s.exec(argument) ?? [];
    const [, advice] = REFUSALS.find(([pattern]) => pattern.test(name)) ?? [];
    if (advice) throw new InputError(`WireMock's --${name} is not supported. ${advice}.`);
    const replacement = Object.hasOwn(TRANSLATIONS, name) ? TRANSLATIONS[name] : undefined;
    if (TUNING.test(name)) {
      warnings.push(`--${name} tunes WireMock's own server, and has no effect here.`);
      if (inline === undefined && /^(\d+|true|false|always|never|body_file)$/i.test(rest[0] ?? ''))
        rest.shift();
    } else if (replacement?.[0]?.includes('$')) {
      const values = (inline ?? rest.shift() ?? '').split(',');
      translated.push(
        ...values.map((value) => (replacement[0] as string).replace('$', () => value)),
      );
    } else translated.push(...(replacement ?? [argument]));
  }
  return translated;
}
