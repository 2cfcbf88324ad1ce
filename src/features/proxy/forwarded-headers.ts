import {
  filterHeaders,
  getHeader,
  type HeaderList,
  type HttpRequest,
} from '../../core/http/message.ts';

/** A value that is no token is quoted (RFC 7239, section 4). */
const quote = (value: string): string => (/^[\w.-]+$/.test(value) ? value : JSON.stringify(value));

/**
 * Adds the headers with which a backend learns who called and under which address. A proxy in front
 * of this one knows that better, so its values are kept and the lists grow.
 */
export function withForwardedHeaders(headers: HeaderList, request: HttpRequest): string[] {
  const { isSecure, clientIp } = request;
  const host = getHeader(request.headers, 'host');
  const protocol = isSecure ? 'https' : 'http';
  const port = /:(\d+)$/.exec(host ?? '')?.[1] ?? (isSecure ? '443' : '80');
  const node = clientIp?.includes(':') ? `[${clientIp}]` : (clientIp ?? 'unknown');
  const hop = [`for=${quote(node)}`, host && `host=${quote(host)}`, `proto=${protocol}`];

  const extend = (name: string, value: string | undefined): string =>
    [getHeader(headers, name), value].filter(Boolean).join(', ');
  const isBehindProxy =
    (getHeader(headers, 'x-forwarded-host') ?? getHeader(headers, 'x-forwarded-proto')) !==
    undefined;
  const values = {
    Forwarded: extend('forwarded', hop.filter(Boolean).join(';')),
    'X-Forwarded-For': extend('x-forwarded-for', clientIp),
    'X-Forwarded-Host': getHeader(headers, 'x-forwarded-host') ?? host,
    'X-Forwarded-Proto': getHeader(headers, 'x-forwarded-proto') ?? protocol,
    'X-Forwarded-Port':
      getHeader(headers, 'x-forwarded-port') ?? (isBehindProxy ? undefined : port),
  };
  const others = filterHeaders(
    headers,
    (name) => !/^(forwarded|x-forwarded-(for|host|proto|port))$/.test(name),
  );
  return [
    ...others,
    ...Object.entries(values).flatMap(([name, value]) => (value ? [name, value] : [])),
  ];
}
