import { getHeader } from '../../core/http/message.ts';
import type { Feature, FeatureContext } from '../../core/pipeline/feature.ts';
import { readLocalFile } from '../../core/platform/locations.ts';
import { requireCapability } from '../../core/platform/platform.ts';
import { type BufferOptions, createBufferPolicies } from './buffer-policies.ts';
import { type BypassOptions, createBypassHint } from './bypass-hint.ts';
import { withFallback } from './fallback.ts';
import { Upstream } from './upstream.ts';

/**
 * A body up to this size is held even if it cannot be checked, so that it can be sent again on a
 * new connection.
 */
const MAX_RETRIED_BYTES = 64 * 1024;

interface ProxyOptions extends BufferOptions, BypassOptions {
  upstreamCa?: string;
  upstreamProxy?: string;
  insecure: boolean;
  fallback: boolean;
  validateRequest: boolean;
  validateResponse: boolean;
}

interface ProxySettings {
  upstream: URL;
  sendsOwnRequests: boolean;
  /** Whether a feature before the proxy may need a request's body, whatever its type. */
  othersReadBodies(): boolean;
}

/** Forwards requests to the upstream. */
export async function createProxy(
  { options, inspector, log }: FeatureContext<ProxyOptions>,
  { upstream: url, sendsOwnRequests, othersReadBodies }: ProxySettings,
): Promise<Feature> {
  const createHttpClient = requireCapability('createHttpClient', 'Proxying');
  const client = await createHttpClient(url.origin, {
    timeoutMs: options.upstreamTimeout,
    insecure: options.insecure,
    proxy: options.upstreamProxy,
    ca: options.upstreamCa === undefined ? undefined : readLocalFile(options.upstreamCa),
  });
  const { brief, usual, hold } = createBufferPolicies(options, sendsOwnRequests);
  const upstream = new Upstream(url, client, options, (headers) =>
    hold(headers, options.validateResponse),
  );
  return {
    requestBufferPolicy(headers) {
      if (othersReadBodies()) return usual;
      const isSmall =
        Number(getHeader(headers, 'content-length')) <=
        Math.min(MAX_RETRIED_BYTES, options.maxBody);
      return hold(headers, options.validateRequest) ?? (isSmall ? brief : undefined);
    },
    responders: [options.fallback ? withFallback(upstream, inspector) : upstream],
    observe: sendsOwnRequests ? undefined : createBypassHint(url, options, log),
    close: () => client.close(),
  };
}
