import type { Fields } from '../../../../base/fields.ts';
import type { Webhook } from '../../definition.ts';
import { hasFixedHost } from '../../outgoing-calls.ts';
import {
  compileTextBody,
  fillHeaderList,
  readDelay,
  readHeaders,
  usesTransformer,
} from './content.ts';
import { requireText } from './scalars.ts';
import { type Filler, VERBATIM } from './templates/filler.ts';

function compileWebhook(webhook: Fields): (filler: Filler) => Webhook {
  const request = webhook.object('Request') ?? webhook.fail('Request', '"Request" is missing');
  const url = requireText(request, 'Url');
  const method = requireText(request, 'Method').toUpperCase();
  const headers = readHeaders(request);
  const body = compileTextBody(request);
  const delay = readDelay(request);
  const isTemplated = usesTransformer(request);
  return (given) => {
    const filler = isTemplated ? given : VERBATIM;
    return {
      method,
      url: filler.text(url),
      headers: fillHeaderList(headers, filler),
      body: body?.(filler) ?? '',
      isTrusted: hasFixedHost(url),
      delay,
    };
  };
}

export function compileWebhooks(mapping: Fields): ((filler: Filler) => Webhook)[] {
  const single = mapping.object('Webhook');
  return (single ? [single] : mapping.list('Webhooks')).map(compileWebhook);
}
