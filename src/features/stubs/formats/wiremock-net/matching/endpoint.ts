import type { Fields } from '../../../../../base/fields.ts';
import type { Endpoint } from '../../../definition.ts';
import { readFlag } from '../scalars.ts';
import { readPatterns } from './matchers.ts';
import { wildcardToRegex } from './regex.ts';
import { readMatcherGroup } from './request.ts';

/** A client has no reason to percent-encode these, so they can be compared with the raw path. */
const PLAIN_PREFIX = /^[\w./-]*\//;

function describePath(name: unknown, pattern: string): Partial<Endpoint> {
  if (name === 'RegexMatcher') return pattern.startsWith('^') ? { pathRegex: pattern } : {};
  if (name === 'WildcardMatcher' && /[*?]/.test(pattern)) {
    return { pathRegex: wildcardToRegex(pattern).replaceAll('.*', '.+') };
  }
  return name === 'WildcardMatcher' || name === 'ExactMatcher' ? { pathTemplate: pattern } : {};
}

/** Says which operation a `Request` is for, and how every path that it matches starts. */
export function describeEndpoint(request: Fields): { endpoint: Endpoint; prefix: string } {
  const methods = readFlag(request, 'MethodsRejectOnMatch') ? [] : request.texts('Methods');
  const method = methods.length === 1 ? methods[0]?.toUpperCase() : undefined;
  const key = request.has('Path') ? 'Path' : 'Url';
  const matchers = readMatcherGroup(request, key)?.list('Matchers') ?? [];
  const patterns = matchers.flatMap(readPatterns);
  const label = `${methods.join(',').toUpperCase() || 'ANY'} ${patterns.join(', ') || '*'}`;

  const [matcher] = matchers;
  const [pattern = ''] = patterns;
  const hasOnePath = key === 'Path' && matchers.length === 1 && patterns.length === 1;
  if (!matcher || !hasOnePath || readFlag(matcher, 'RejectOnMatch')) {
    return { endpoint: { label, method }, prefix: '' };
  }
  const { Name } = matcher.value;
  const startsLiterally =
    (Name === 'WildcardMatcher' || Name === 'ExactMatcher') && !readFlag(matcher, 'IgnoreCase');
  return {
    endpoint: { label, method, ...describePath(Name, pattern) },
    prefix: startsLiterally ? (PLAIN_PREFIX.exec(pattern)?.[0] ?? '') : '',
  };
}
