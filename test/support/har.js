const toPairs = (headers) => Object.entries(headers).map(([name, value]) => ({ name, value }));

/** One entry of a HAR file. `line` is such as `GET /books`, and bodies are sent as JSON. */
export function entry(line, status, answer, { json, form, headers = {}, type, origin } = {}) {
  const [method, target] = line.split(' ');
  const mimeType = json === undefined ? 'application/x-www-form-urlencoded' : 'application/json';
  const sent = json === undefined ? form : JSON.stringify(json);
  const text = type || answer === undefined ? (answer ?? '') : JSON.stringify(answer);
  return {
    request: {
      method,
      url: (origin ?? 'https://api.example.com') + target,
      headers: toPairs(headers),
      ...(sent !== undefined && { postData: { mimeType, text: sent } }),
    },
    response: {
      status,
      headers: toPairs(text === '' ? {} : { 'content-type': type ?? 'application/json' }),
      content: { size: text.length, text },
    },
  };
}

export const harOf = (...entries) => ({ log: { version: '1.2', entries: entries.flat() } });
