// Decides which of the segments that follow one prefix are values of a path parameter. An id is
// known by its looks. A word, such as a user's name, is known by the evidence that is scored here.
import { getOrCreate } from '../../../base/memo.ts';
import { normalizeName, singular } from '../../../base/names.ts';
import { readBody } from '../bodies.ts';
import {
  isApiWord,
  isPlural,
  isSelector,
  looksLikeValue,
  looksLikeVersion,
  measureOverlap,
  startsWithVerb,
} from '../words.ts';
import type { PathCall, Vocabulary } from './path-call.ts';

/** A word is a value if its evidence adds up to this. */
const VALUE_SCORE = 3;

/** The weights were fitted on traffic of 140 public specs, and checked on others. */
const EVIDENCE = {
  /** A sibling leads to the same operations. This counts for up to three siblings. */
  twin: 1.25,
  /** It leads only to operations that the siblings which are values lead to. */
  likeValues: 2.5,
  /** Its own call has it in a field such as `name`. */
  inOwnBody: 3,
  inOtherBody: 1.5,
  inOtherPath: 3,
  afterCollection: 2.5,
  /** As in `/user/alice`. */
  afterName: 0.75,
  /** It looks like a file's name or a constant. */
  looksLikeData: 2,
  /** An API knows its own paths, so a word that only gets a 404 names a missing item. */
  notFound: 3,
  /** What is posted to is a collection or an action, and seldom an item. */
  postedTo: -2,
  /** Its answer is a list, which an item's seldom is. */
  givesList: -1,
  /** An id follows it, as one follows a collection. */
  beforeId: -1.5,
  /** Its answer is an item whose id and name are other than the word. */
  notInItem: -0.5,
  /** As in `/repos/{owner}/site`. */
  afterParameter: 1,
  atRoot: -1.5,
  /** It picks an item in place of an id, as `me` and `latest` do. */
  selector: -8,
  verb: -4,
  apiWord: -1,
  plural: -1.5,
  fieldName: -1,
  camelCase: -2,
};

/** Each word is compared with this many siblings, by this many calls of each. */
const MAX_SIBLINGS = 100;
const MAX_CALLS = 20;

/** Gives 1 if two calls seem to be to one operation, and a half if nothing speaks against it. */
function measureLikeness(one: PathCall, other: PathCall, position: number): number {
  if (one.call.request.method !== other.call.request.method) return 0;
  if (one.segments.length !== other.segments.length) return 0;
  const rest = one.segments
    .slice(position + 1)
    .map(({ text }, i) => [text, other.segments[position + 1 + i]?.text ?? '']);
  const words = rest.filter((texts) => texts[0] !== '' && !texts.some(looksLikeValue));
  const sharesName = words.some(([a, b]) => a === b);
  if (one.answerKeys.size + other.answerKeys.size === 0) {
    if (sharesName) return 1;
    return words.length < 2 ? 0.5 : 0;
  }
  return measureOverlap(one.answerKeys, other.answerKeys) >= (sharesName ? 0.3 : 0.6) ? 1 : 0;
}

/** The share of some calls that have a counterpart among others. */
function measureCoverage(calls: PathCall[], others: PathCall[], position: number): number {
  const compared = calls.slice(0, MAX_CALLS);
  const candidates = others.slice(0, MAX_CALLS * 50);
  const findBest = (call: PathCall): number =>
    Math.max(0, ...candidates.map((candidate) => measureLikeness(call, candidate, position)));
  return compared.reduce((sum, call) => sum + findBest(call), 0) / compared.length;
}

function measureTwinship(one: PathCall[], other: PathCall[], position: number): number {
  return one.length < other.length
    ? measureCoverage(one, other, position)
    : measureCoverage(other, one, position);
}

function scoreLooks(text: string, { fieldNames, pathValues }: Vocabulary): number {
  let score = 0;
  if (isSelector(text)) score += EVIDENCE.selector;
  else if (startsWithVerb(text)) score += EVIDENCE.verb;
  else if (isApiWord(text)) score += EVIDENCE.apiWord;
  if (isPlural(text) && !/^[A-Z]/.test(text)) score += EVIDENCE.plural;
  if (fieldNames.has(normalizeName(singular(text)))) score += EVIDENCE.fieldName;
  if (/[a-z][A-Z]|^[$_@.]/.test(text)) score += EVIDENCE.camelCase;
  if (/.\.[a-z]{2,4}$|^[A-Z]+(_[A-Z]+)+$/.test(text)) score += EVIDENCE.looksLikeData;
  return pathValues.has(text) ? score + EVIDENCE.inOtherPath : score;
}

/** `previous` is the segment before the position, or undefined if that is a parameter. */
export function findVariables(
  calls: PathCall[],
  position: number,
  previous: string | undefined,
  vocabulary: Vocabulary,
): Set<string> {
  const siblings = new Map<string, PathCall[]>();
  for (const call of calls)
    getOrCreate(siblings, call.segments[position]?.text ?? '', () => []).push(call);
  siblings.delete('');
  const followsCollection = previous !== undefined && isPlural(previous);
  const mayHaveVersions =
    position < 4 && !followsCollection && [...siblings.keys()].filter(looksLikeValue).length < 3;
  const isVersion = (text: string): boolean => {
    const isPrefix =
      siblings.get(text)?.some(({ segments }) => segments.length > position + 1) === true;
    const mayBeId = /^\d+$/.test(text) && position > 0 && !/^(api|rest)$/.test(previous ?? '');
    return mayHaveVersions && looksLikeVersion(text) && isPrefix && !mayBeId;
  };
  const texts = [...siblings.keys()].filter((text) => !isVersion(text));
  const isSecret = (text: string): boolean => vocabulary.secrets.covers(text) && !isApiWord(text);
  const values = new Set(texts.filter((text) => looksLikeValue(text) || isSecret(text)));
  const looks = new Map(
    texts.map((text) => [text, values.has(text) ? 0 : scoreLooks(text, vocabulary)]),
  );

  function score(text: string): number {
    const own = siblings.get(text) ?? [];
    const twins = texts
      .slice(0, MAX_SIBLINGS)
      .filter((other) => other !== text)
      .map((other) => ({
        other,
        twinship: measureTwinship(own, siblings.get(other) ?? [], position),
      }))
      .filter(({ twinship }) => twinship >= 0.5)
      // Two names, such as `followers` and `following`, can have the same answers.
      .map(({ other, twinship }) => ({
        other,
        weight: (looks.get(other) ?? 0) < -1 ? twinship / 3 : twinship,
      }))
      .sort((a, b) => b.weight - a.weight);
    let total = looks.get(text) ?? 0;
    for (const { weight } of twins.slice(0, 3)) total += weight * EVIDENCE.twin;
    if (own.some(({ identifiers }) => identifiers.has(text))) total += EVIDENCE.inOwnBody;
    else if (vocabulary.identifiers.has(text)) total += EVIDENCE.inOtherBody;
    if (followsCollection) total += EVIDENCE.afterCollection;
    else if (previous !== undefined && !looksLikeVersion(previous)) total += EVIDENCE.afterName;
    if (previous === undefined) total += position === 0 ? EVIDENCE.atRoot : EVIDENCE.afterParameter;
    const ending = own.filter(({ segments }) => segments.length === position + 1);
    if (ending.some(({ call }) => call.request.method === 'POST')) total += EVIDENCE.postedTo;
    if (ending.some(({ call }) => Array.isArray(readBody(call.reply)?.value)))
      total += EVIDENCE.givesList;
    if (
      own.some(({ segments }) => /^[\da-f-]*\d[\da-f-]*$/i.test(segments[position + 1]?.text ?? ''))
    )
      total += EVIDENCE.beforeId;
    if (
      ending.length > 0 &&
      ending.every(({ identifiers }) => identifiers.size > 0 && !identifiers.has(text))
    )
      total += EVIDENCE.notInItem;
    const isNotFound = texts.length > 1 && own.every(({ call }) => call.reply.status === 404);
    return isNotFound ? total + EVIDENCE.notFound : total;
  }
  const scores = new Map(texts.map((text) => [text, values.has(text) ? Infinity : score(text)]));
  const isLikely = (text: string): boolean => (scores.get(text) ?? 0) >= VALUE_SCORE;
  const callsOfValues = texts.filter(isLikely).flatMap((text) => siblings.get(text) ?? []);
  const isLikeValues = (text: string): boolean => {
    const coverage = measureCoverage(siblings.get(text) ?? [], callsOfValues, position);
    return (scores.get(text) ?? 0) + coverage ** 2 * EVIDENCE.likeValues >= VALUE_SCORE;
  };
  return new Set(texts.filter((text) => isLikely(text) || isLikeValues(text)));
}
