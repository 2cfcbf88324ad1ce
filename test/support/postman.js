export const toPairs = (object = {}) =>
  Object.entries(object).map(([key, value]) => ({ key, value }));

/** `line` is a method and what follows `{{baseUrl}}`, as in `GET /plants?page=2`. */
export function request(line, { headers, json, ...rest } = {}) {
  const [method, target] = line.split(' ');
  const raw = typeof json === 'string' ? json : JSON.stringify(json);
  const body = json && { mode: 'raw', raw, options: { raw: { language: 'json' } } };
  return { method, url: `{{baseUrl}}${target}`, header: toPairs(headers), body, ...rest };
}

const toRequest = (given) => (typeof given === 'string' ? request(given) : given);

/** A saved example. Without a `body`, it answers with its own name. */
export function example(name, originalRequest, { headers, ...rest } = {}) {
  return {
    name,
    originalRequest: toRequest(originalRequest),
    code: 200,
    header: toPairs({ 'Content-Type': 'application/json', ...headers }),
    body: JSON.stringify({ name }),
    ...rest,
  };
}

export const item = (given, ...response) => ({ request: toRequest(given), response });

export function collection(items, { variables, ...rest } = {}) {
  return { info: { name: 'Nursery' }, variable: toPairs(variables), item: items, ...rest };
}
