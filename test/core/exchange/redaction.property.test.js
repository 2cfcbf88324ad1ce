import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { classifyName } from '../../../src/core/schema/secrets.ts';
import { startCli } from '../../support/cli.js';
import { folderWith } from '../../support/files.js';
import { backend } from '../../support/http.js';
import { mockOf } from '../../support/server.js';
import { api, integer, object, ok } from '../../support/specs.js';

// Only the spec says that "pin", "X-Pin" and "appid" are credentials.
const PIN = { type: 'string', format: 'password' };
// Most answers break this schema, so that their values also get into messages.
const ANSWER = object({ pin: PIN, next: integer, raw: integer, note: integer, appid: integer });
const content = { '*/*': { schema: object({ pin: PIN }) } };
const responses = { 200: { ...ok(ANSWER)[200], headers: { 'X-Pin': { schema: PIN } } } };
const SPEC = api(
  { '/doors/{id}': { post: { requestBody: { content }, responses } } },
  { components: { securitySchemes: { key: { type: 'apiKey', in: 'query', name: 'appid' } } } },
);

const JSON_TYPE = 'application/json';
const part = (name, value) =>
  `--b\r\nContent-Disposition: form-data; name="${name}"\r\n\r\n${value}\r\n`;

/** Each writes a named value as a body, and gives its type. */
const BODIES = [
  (name, value) => [JSON_TYPE, JSON.stringify({ [name]: value })],
  (name, value) => [JSON_TYPE, JSON.stringify([{ user: { [name]: [value] } }], null, 2)],
  (name, value) => [
    JSON_TYPE,
    JSON.stringify({ next: `https://a.example/b?page=2&${name}=${value}` }),
  ],
  (name, value) => [
    JSON_TYPE,
    JSON.stringify({ next: `/go?to=${encodeURIComponent(`/b?${name}=${value}&c=d`)}` }),
  ],
  (name, value) => [
    JSON_TYPE,
    JSON.stringify({ raw: JSON.stringify({ raw: JSON.stringify({ [name]: value }) }) }),
  ],
  (name, value) => [JSON_TYPE, JSON.stringify({ raw: `<a><${name}>${value}</${name}></a>` })],
  (name, value) => [JSON_TYPE, JSON.stringify({ settings: [{ name, value }] })],
  (name, value) => [JSON_TYPE, `{"broken": tru, "${name}": "${value}`],
  (name, value) => ['application/x-ndjson', `{"a":1}\n{"${name}":"${value}"}\n`],
  (name, value) => ['application/octet-stream', `{"${name}":"${value}"}`],
  (name, value) => ['application/x-www-form-urlencoded', `a=1&${name}=${value}`],
  (name, value) => [
    'application/x-www-form-urlencoded',
    `payload=${encodeURIComponent(JSON.stringify({ [name]: value }))}`,
  ],
  (name, value) => [
    'multipart/form-data; boundary=b',
    `${part('a', '1')}${part(name, value)}--b--\r\n`,
  ],
  (name, value) => ['text/plain', `a=1\n${name}=${value}\n`],
  (name, value) => ['application/yaml', `user:\n  ${name}: ${value}\n`],
  (name, value) => ['text/xml', `<r ${name}="${value}"/>`],
  (name, value) => ['text/xml', `<r><ns:${name} Type="text">\n  ${value}\n</ns:${name}></r>`],
  (name, value) => ['text/xml', `<r><${name}><![CDATA[${value}]]></${name}></r>`],
  (name, value) => [
    'text/html',
    `<form><input type="hidden" name="${name}" value="${value}"></form>`,
  ],
  (name, value) => [
    'text/html',
    `<a href="/b?a=1&amp;${name}=${value}">b</a><script>x = { ${name}: '${value}' }</script>`,
  ],
];

const named = fc.constantFrom(
  'password',
  'access_token',
  'access-token',
  'clientSecret',
  'API_KEY',
  'appid',
);
const body = fc.constantFrom(...BODIES);

/** Each gives the parts of an exchange that has the secret in one place. */
const plantings = fc.oneof(
  {
    weight: 4,
    arbitrary: fc.tuple(body, named).map(([write, name]) => (secret) => ({
      answer: write(name, secret),
    })),
  },
  {
    weight: 4,
    arbitrary: fc.tuple(body, named).map(([write, name]) => (secret) => ({
      sent: write(name, secret),
    })),
  },
  {
    weight: 2,
    arbitrary: named.chain((name) =>
      fc.constantFrom(
        (secret) => ({ suffix: `?${name}=${secret}` }),
        (secret) => ({ suffix: `?next=${encodeURIComponent(`/a?${name}=${secret}`)}` }),
        (secret) => ({ headers: { referer: `https://a.example/#${name}=${secret}` } }),
        (secret) => ({ headers: { [name]: secret } }),
        (secret) => ({ answerHeaders: { link: `</doors?${name}=${secret}>; rel="next"` } }),
      ),
    ),
  },
  {
    weight: 3,
    arbitrary: fc.constantFrom(
      (secret) => ({ suffix: `/x;jsessionid=${secret}` }),
      (secret) => ({ answerHeaders: { 'x-pin': secret } }),
      (secret) => ({ suffix: '/tokens', answer: BODIES[0]('sha1', secret) }),
      (secret) => ({ suffix: '/secrets/DEPLOY', sent: BODIES[0]('data', secret) }),
      (secret) => ({ suffix: `?key=${secret.padEnd(32, '0')}` }),
      (secret) => ({
        answerHeaders: { 'set-cookie': `session="${secret}"` },
        answer: BODIES[0]('note', secret),
      }),
      (secret) => ({ answerHeaders: { location: `https://user:${secret}@a.example/` } }),
      (secret) => ({ answerHeaders: { location: `/back?code=${secret}&state=1` } }),
      (secret) => ({ answer: ['text/xml', `<r pin="${secret}"><pin>${secret}</pin></r>`] }),
      (secret) => ({
        headers: { authorization: `Bearer ${secret}` },
        answer: BODIES[0]('note', `${secret} is wrong`),
      }),
      (secret) => ({ headers: { cookie: `a=b; session=${secret}` }, suffix: `/${secret}` }),
      (secret) => ({
        sent: BODIES[0]('pin', secret),
        answer: BODIES[0]('note', `${'x'.repeat(45)} ${secret}`),
      }),
    ),
  },
);

const ordinaryBodies = fc
  .tuple(
    body,
    fc.constantFrom(
      'total_tokens',
      'token_type',
      'sessions',
      'next_page_token',
      'author',
      'secretary',
      'password_changed_at',
      'key',
    ),
    fc.constantFrom('42', 'Bearer', 'a1b2c3d4e5f6', '2024-01-02T03:04:05Z'),
  )
  .map(([write, name, value]) => write(name, value));

const SCRIPT = `x.withCredentials=!0;if("cookie"==a||password === again){u="?token="+t;x.token=e.token}
  const token = await getToken(), secret = config.secret; log("password: " + p);`;

const ORDINARY_JSON = [
  JSON.stringify({
    answer: SCRIPT,
    logprobs: [{ token: ' wonderful' }],
    url: '/a?key=photos/2024/a.png&code=DE',
  }),
  '{"total_tokens":42,"max_tokens":4096,"sessions":[{"id":7,"title":"Opening talk","code":"KEYNOTE-1"}]}',
  '{ "2": 12.50, "1": 1e400, "big": 12345678901234567890, "text": "\\u00e9\\/" }',
  '{"session":{"id":7,"room":"Auditorium"},"signature":"Best regards","has_password":true,"secret":false}',
  '{"token":{"symbol":"ETH","name":"Ethereum","decimals":18},"errors":["password: required"]}',
];

/**
 * Sends each exchange through a recording proxy, and gives all that it wrote and a mock that
 * replays it.
 */
async function record(exchanges) {
  const upstream = await backend(({ url }, response) => {
    const index = Number.parseInt(url.split('/')[2], 10);
    const { answer: [type, text] = [JSON_TYPE, '{}'], answerHeaders } = exchanges[index];
    const encoding = index % 2 === 0 ? { 'content-encoding': 'gzip' } : {};
    response
      .writeHead(200, { 'content-type': type, ...encoding, ...answerHeaders })
      .end(index % 2 === 0 ? gzipSync(text) : text);
  });
  const cwd = folderWith({ 'api.json': SPEC });
  const reports = ['json', 'html', 'md', 'xml', 'sarif'].flatMap((type) => [
    '--report',
    `out/r.${type}`,
  ]);
  const flags = [
    '--record',
    'out',
    ...reports,
    '--baseline',
    'out/b.json',
    '--update-baseline',
    '-v',
    'debug',
  ];
  const cli = await startCli(['proxy', 'api.json', upstream.url, ...flags], { cwd });
  const sendAll = async ({ send }) => {
    const answers = [];
    for (const [
      i,
      { suffix = '', headers, sent: [type, text] = [JSON_TYPE, '{}'] },
    ] of exchanges.entries())
      answers.push(
        await send(`/doors/${i}${suffix}`, {
          body: text,
          headers: { 'content-type': type, ...headers },
        }),
      );
    return answers;
  };
  await sendAll(cli);
  const admin = await Promise.all(
    ['requests', 'drift', 'metrics', 'ui/traffic'].map((name) => cli.send(`/__admin/${name}`)),
  );
  const { requests } = admin[0].json;
  const { output } = await cli.stop();
  const files = readdirSync(join(cwd, 'out'), { recursive: true, withFileTypes: true }).filter(
    (file) => file.isFile(),
  );
  const outputs = [
    output,
    ...admin.map(({ text }) => text),
    ...requests.flatMap(({ request, response }) => [
      atob(request.bodyAsBase64),
      atob(response.bodyAsBase64),
    ]),
    ...files.map(({ parentPath, name }) => readFileSync(join(parentPath, name), 'utf8')),
  ];
  expect(requests).toHaveLength(exchanges.length);
  return {
    outputs,
    replayed: await sendAll(await mockOf(undefined, { rootDir: join(cwd, 'out') })),
  };
}

test('a secret that is planted anywhere in an exchange reaches no output, and the recording still answers', async () => {
  const planted = fc.sample(fc.tuple(plantings, fc.stringMatching(/^[A-Za-z0-9]{6,20}$/)), {
    seed: 1,
    numRuns: 500,
  });
  const exchanges = planted.map(([plant, tail], i) => plant(`LEAK${i}x${tail}`));
  const { outputs, replayed } = await record(exchanges);
  const leaked = new Set(
    outputs.flatMap((text) => [...text.matchAll(/LEAK(\d+)/g)].map(([, i]) => exchanges[i])),
  );
  expect([...leaked]).toEqual([]);
  expect(exchanges.filter((_, i) => replayed[i].status !== 200)).toEqual([]);
});

test('ordinary values are replayed to the byte', async () => {
  const answers = [
    ...fc.sample(ordinaryBodies, { seed: 1, numRuns: 200 }),
    ['text/javascript', SCRIPT],
    ...ORDINARY_JSON.map((text) => [JSON_TYPE, text]),
  ];
  const { replayed } = await record(answers.map((answer) => ({ answer })));
  expect(replayed.map(({ text }) => text)).toEqual(answers.map(([, text]) => text));
});

test('a hidden value keeps its type, and its neighbours their text', async () => {
  const text =
    '{"price": 12.50, "passcode": 123456, "token": {"value": "abc", "expires_in": 3600}, "secret": null}';
  const { replayed } = await record([{ sent: [JSON_TYPE, text], answer: [JSON_TYPE, text] }]);
  expect(replayed[0].text).toBe(text.replace('123456', '0').replace('abc', '[redacted]'));
});

test.each([
  [
    'secret',
    'Authorization Set-Cookie X-API-Key user[password] password_confirmation newPassword2 csrfmiddlewaretoken',
  ],
  [
    'secret',
    'AWS_SECRET_ACCESS_KEY X-Amz-Security-Token JSESSIONID Ocp-Apim-Subscription-Key privateKey CSRFToken',
  ],
  ['suspect', 'session sessionId X-Hub-Signature-256 tokens secretAnswer'],
  [
    'ordinary',
    'tokenizer token_count pageToken WWW-Authenticate Access-Control-Allow-Credentials authorization_url author',
  ],
])('these names are %s: %s', (secrecy, names) => {
  expect(names.split(' ').filter((name) => classifyName(name) !== secrecy)).toEqual([]);
});
