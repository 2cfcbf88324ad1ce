// What bare node:http can do: send fixed bytes, or pass a request on without looking at it.
// It parses the spec too, because any mock must, so that starts compare fairly.
import { readFileSync } from 'node:fs';
import { Agent, createServer, request } from 'node:http';
import { parseArgs } from 'node:util';
import { PARCEL } from './specs.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { port: { type: 'string' } },
});
const [spec, upstream] = positionals;
JSON.parse(readFileSync(spec, 'utf8'));

const text = JSON.stringify(PARCEL);
const head = [
  'content-type',
  'application/json',
  'content-length',
  String(Buffer.byteLength(text)),
];
const agent = new Agent({ keepAlive: true });
const port = upstream && new URL(upstream).port;

function reply(incoming, outgoing) {
  const send = () => outgoing.writeHead(200, head).end(text);
  if (incoming.method === 'POST') incoming.on('end', send).resume();
  else send();
}

function relay(incoming, outgoing) {
  const { method, url: path, headers } = incoming;
  const call = request({ host: '127.0.0.1', port, method, path, headers, agent });
  call.on('response', (answer) =>
    answer.pipe(outgoing.writeHead(answer.statusCode, answer.headers)),
  );
  call.on('error', () => outgoing.destroy());
  incoming.pipe(call);
}

createServer(upstream ? relay : reply).listen(Number(values.port), '127.0.0.1');
