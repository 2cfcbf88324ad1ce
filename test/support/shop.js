import { backend, send } from './http.js';

/** Each `# name` marks the line on which that drift must be reported. */
export const SHOP = `openapi: 3.0.3
info: { title: Shop, version: '1' }
paths: # undocumented path
  /items:
    get: # undocumented method, undocumented parameter
      parameters:
        - name: limit
          in: query
          schema: { type: integer, maximum: 50 } # accepted bad parameter
      responses: # undocumented status
        '200':
          description: OK
          headers:
            X-Total: # missing header
              required: true
              schema: { type: integer } # wrong header type
          content:
            application/json: # undocumented media type, broken JSON
              schema: { type: array, items: { $ref: '#/components/schemas/Item' } }
        '400': { description: Bad request }
    post:
      security: [{ token: [] }]
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [name] # accepted bad body
      responses:
        '201': { description: Created }
        '400': { description: Bad request }
        '401': { description: No token }
  /legacy:
    get:
      deprecated: true # deprecated operation
      responses:
        '204': { description: Done }
components:
  securitySchemes:
    token: { type: http, scheme: bearer } # accepted without credentials
  schemas:
    Item:
      type: object
      required: [id, name] # missing property
      properties: # undocumented property
        id: { type: integer } # wrong type
        name: { type: string } # null
        status: { enum: [new, sold] } # new enum value
        price: { type: number, minimum: 0 } # below minimum
        added: { type: string, format: date } # wrong format
        pin: { type: string, writeOnly: true } # leaked writeOnly
        stock:
          additionalProperties: { type: integer } # wrong type in a map
`;

const ITEM = {
  id: 1,
  name: 'Pot',
  status: 'new',
  price: 4.5,
  added: '2025-03-01',
  stock: { leeds: 1 },
};
const TOKEN = { authorization: 'Bearer s3cret' };

/**
 * For each drift: the rule that finds it, and the request or the change to the answer that plants
 * it.
 */
export const DRIFTS = {
  'undocumented path': { rule: 'operation', target: '/users/17' },
  'undocumented method': { rule: 'operation', request: { method: 'PUT' } },
  'undocumented parameter': {
    rule: 'undocumentedParameter',
    target: '/items?colour=red',
    isClients: true,
  },
  'accepted bad parameter': { rule: 'maximum', target: '/items?limit=99' },
  'accepted bad body': { rule: 'required', request: { json: {}, headers: TOKEN } },
  'accepted without credentials': { rule: 'security', request: { json: { name: 'Pot' } } },
  'deprecated operation': { rule: 'deprecated', target: '/legacy', isClients: true },
  'undocumented status': { rule: 'status', status: 418 },
  'missing header': { rule: 'required', headers: { 'x-total': undefined } },
  'wrong header type': { rule: 'type', headers: { 'x-total': 'many' } },
  'undocumented media type': { rule: 'mediaType', headers: { 'content-type': 'text/csv' } },
  'broken JSON': { rule: 'syntax', text: '[{"pin": "s3cret"' },
  'missing property': { rule: 'required', item: { name: undefined } },
  'undocumented property': { rule: 'undocumentedProperty', item: { '<b>|new': 1 } },
  'wrong type': { rule: 'type', item: { id: '</td><script>' } },
  null: { rule: 'type', item: { name: null } },
  'new enum value': { rule: 'enum', item: { status: 'lost' } },
  'below minimum': { rule: 'minimum', item: { price: -1 } },
  'wrong format': { rule: 'format', item: { added: '1 March' } },
  'leaked writeOnly': { rule: 'writeOnly', item: { pin: 's3cret' } },
  'wrong type in a map': { rule: 'type', item: { stock: { leeds: 'x', york: 'y' } } },
};

export const findLine = (name) =>
  SHOP.split('\n').findIndex((line) => line.split('# ')[1]?.split(', ').includes(name)) + 1;

function refusalOf({ method, url, headers, body }) {
  if (url.startsWith('/users')) return 404;
  if (method === 'PUT') return 405;
  if (method === 'POST' && !headers.authorization) return 401;
  return url.includes('limit=99') || (method === 'POST' && !JSON.parse(body).name)
    ? 400
    : undefined;
}

/** A backend that shows the drift that each request names, or with `isFaithful` none. */
export function shop({ isFaithful = false } = {}) {
  return backend((request, response) => {
    const refusal = isFaithful ? refusalOf(request) : undefined;
    if (refusal || request.method === 'POST' || request.url === '/legacy')
      return response.writeHead(refusal ?? (request.method === 'POST' ? 201 : 204)).end();
    const {
      status = 200,
      headers,
      item,
      text,
    } = (!isFaithful && DRIFTS[request.headers['x-drift']]) || {};
    const all = JSON.parse(
      JSON.stringify({ 'content-type': 'application/json', 'x-total': '2', ...headers }),
    );
    return response.writeHead(status, all).end(
      text ??
        JSON.stringify([
          { ...ITEM, ...item },
          { ...ITEM, ...item },
        ]),
    );
  });
}

export function visit(url, name) {
  const { target = '/items', request = {} } = DRIFTS[name] ?? {};
  return send(url, target, {
    ...request,
    headers: { ...request.headers, 'x-drift': name, cookie: 'id=s3cret' },
  });
}

/** A command that asks for these drifts at $APIMOCK_URL. */
export function visitor(names) {
  const requests = names.map((name) => ({ target: '/items', ...DRIFTS[name], name }));
  const script = `for (const { name, target, request: { method, json, headers } = {} } of ${JSON.stringify(requests)}) {
    const all = { ...headers, 'x-drift': name, 'content-type': 'application/json' };
    await (await fetch(process.env.APIMOCK_URL + target, { method: method ?? (json ? 'POST' : 'GET'), headers: all, body: JSON.stringify(json) })).text();
  }`;
  return ['--', process.execPath, '--input-type=module', '-e', script];
}
