import { childSource } from '../../base/source.ts';
import { formatList } from '../../base/wording.ts';
import type { SecurityScheme } from '../../core/contract/model.ts';
import { toHeaderCarriers } from '../../core/validation/parameters.ts';
import { checkSecurity } from '../../core/validation/security.ts';
import { Violations } from '../../core/validation/violation.ts';
import { mapPair, type Pair } from './change.ts';
import { judgeEffect, type MessageContext, observe, type Traffic } from './observation.ts';
import { toEffect } from './schemas/difference.ts';

type Alternatives = readonly SecurityScheme[][];

/** A scheme is known by what a client sends for it, because its name is never sent. */
function describeCredential(scheme: SecurityScheme): string {
  if (scheme.type === 'http') return `HTTP ${scheme.scheme}`;
  if (scheme.type !== 'apiKey') return scheme.type === 'oauth2' ? 'OAuth 2' : 'OpenID Connect';
  return `the ${scheme.in} key ${scheme.in === 'header' ? scheme.key.toLowerCase() : scheme.key}`;
}

function describeAlternatives(alternatives: Alternatives): string {
  const describeScheme = (scheme: SecurityScheme): string =>
    describeCredential(scheme) +
    (scheme.scopes.length > 0 ? ` (${scheme.scopes.toSorted().join(', ')})` : '');
  const texts = alternatives.map(
    (schemes) => schemes.map(describeScheme).sort().join(' with ') || 'no credentials',
  );
  return formatList([...new Set(texts)].sort());
}

const meets = (held: SecurityScheme[], demanded: SecurityScheme[]): boolean =>
  demanded.every((demand) =>
    held.some(
      (scheme) =>
        describeCredential(scheme) === describeCredential(demand) &&
        demand.scopes.every((scope) => scheme.scopes.includes(scope)),
    ),
  );

const locksOut = (demanded: Alternatives, held: Alternatives): boolean =>
  held.some((schemes) => !demanded.some((alternative) => meets(schemes, alternative)));

function lacksCredentials(alternatives: Alternatives, { request, input }: Traffic): boolean {
  const violations = new Violations('request');
  const carriers = {
    ...toHeaderCarriers(request?.headers ?? []),
    ...(input && { query: input.query }),
  };
  checkSecurity(alternatives, carriers, violations);
  // The scopes of a recorded token are not known.
  return violations.list.length > 0 || alternatives.flat().some(({ scopes }) => scopes.length > 0);
}

function compareTokenUrls(context: MessageContext, security: Pair<Alternatives>): void {
  const urls = mapPair(security, (alternatives) =>
    alternatives
      .flat()
      .flatMap((scheme) => ('urls' in scheme ? Object.values(scheme.urls).flat() : [])),
  );
  const lost = urls.new.length > 0 ? urls.old.filter((url) => !urls.new.includes(url)) : [];
  const source = security.new.flat().find((scheme) => 'urls' in scheme)?.source;
  for (const url of new Set(lost)) {
    const phrase = `no longer uses ${url}`;
    observe(context, {
      rule: 'security',
      level: 'warning',
      subject: 'login',
      phrase,
      detail: url,
      owner: '',
      sources: { new: source },
    });
  }
}

export function compareSecurity(context: MessageContext, given: Pair<Alternatives>): void {
  const security = mapPair(given, (alternatives) =>
    alternatives.length > 0 ? alternatives : [[]],
  );
  compareTokenUrls(context, security);
  const effect = toEffect(
    locksOut(security.new, security.old),
    locksOut(security.old, security.new),
  );
  if (effect === 'none') return;
  const texts = mapPair(security, describeAlternatives);
  observe(context, {
    rule: 'security',
    level: judgeEffect(effect, context.flow),
    subject: 'security',
    phrase: `changed from ${texts.old} to ${texts.new}`,
    detail: texts,
    // Most specs set it once for all operations.
    owner: '',
    sources: { new: childSource(context.operations.new.source, 'security') },
    affects: (traffic) => lacksCredentials(security.new, traffic),
  });
}
