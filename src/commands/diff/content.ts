// Compares the media types of a request or a response, and the body in each.
import { memoize } from '../../base/memo.ts';
import type { Encoding, Media } from '../../core/contract/model.ts';
import { bodyKind, findMedia, mediaEssence } from '../../core/http/media-type.ts';
import { getHeader, type Reply } from '../../core/http/message.ts';
import { getOutline } from '../../core/schema/outline.ts';
import { decodeBody } from '../../core/validation/body.ts';
import { formatPath } from '../../core/validation/violation.ts';
import { mapPair, type Pair } from './change.ts';
import { type MessageContext, observe, type Traffic } from './observation.ts';
import { describeStyle, findSharedTypes } from './parameters.ts';
import { comparePart } from './schema-changes.ts';
import type { WireFormat } from './schemas/difference.ts';

const DEFAULT_STYLE = { style: 'form', explode: true };

function getFormat(type: string): WireFormat {
  const kind = bodyKind(type);
  if (kind === 'xml') return 'xml';
  return kind === 'form' || kind === 'multipart' || type === 'text/plain' ? 'text' : 'json';
}

const getDecodedBodies = memoize((_: Reply) => new Map<Media, unknown>());

function decodeReply(reply: Reply, media: Media): unknown {
  const decoded = getDecodedBodies(reply);
  if (!decoded.has(media)) decoded.set(media, decodeBody(reply, media, 'response'));
  return decoded.get(media);
}

function compareEncodings(context: MessageContext, media: Pair<Media>): void {
  const isMultipart = bodyKind(media.new.type) === 'multipart';
  const outlines = mapPair(media, ({ schema }) => getOutline(schema));
  for (const name of new Set([...media.old.encoding.keys(), ...media.new.encoding.keys()])) {
    if (!outlines.old.propertyNames.has(name) || !outlines.new.propertyNames.has(name)) continue;
    const types = findSharedTypes(mapPair(outlines, (outline) => outline.property(name)));
    const encodings = mapPair(media, ({ encoding }): Partial<Encoding> => encoding.get(name) ?? {});
    const styles = mapPair(encodings, (encoding) =>
      describeStyle({ ...DEFAULT_STYLE, ...encoding }, types),
    );
    const partTypes = mapPair(encodings, ({ contentType }) =>
      isMultipart ? contentType?.split(/\s*,\s*/) : undefined,
    );
    const received = partTypes.new?.map((type) => ({ type }));
    const hasLostType = received && partTypes.old?.some((type) => !findMedia(received, type));
    if (styles.old === styles.new && !hasLostType) continue;
    const texts = hasLostType ? mapPair(partTypes, (list) => list?.join(' or ')) : styles;
    observe(context, {
      rule: 'style',
      level: 'breaking',
      subject: formatPath(['body', name]),
      phrase: `is now written as ${texts.new}, where it was ${texts.old}`,
      detail: texts,
      sources: { new: encodings.new.source ?? media.new.source },
      affects: ({ input }) => input?.media === media.old,
    });
  }
}

function compareMedia(
  context: MessageContext,
  media: Pair<Media>,
  isSent: (traffic: Traffic) => boolean,
): void {
  const { source, type } = media.new;
  const read = (traffic: Traffic): unknown => {
    if (!isSent(traffic)) return undefined;
    return context.use.side === 'request'
      ? traffic.input?.body
      : decodeReply(traffic.reply, media.old);
  };
  const format = getFormat(type.includes('*') ? media.old.type : type);
  compareEncodings(context, media);
  if (media.old.itemSchema ?? media.new.itemSchema) {
    const schemas = mapPair(
      media,
      ({ itemSchema, schema }) => itemSchema ?? schema?.rules.items ?? schema,
    );
    comparePart(context, {
      path: ['body', 0],
      schemas,
      source,
      format,
      read: (traffic) => [read(traffic)].flat()[0],
    });
    return;
  }
  comparePart(context, {
    path: ['body'],
    schemas: mapPair(media, ({ schema }) => schema),
    source,
    format,
    read,
  });
}

/** A range such as `image/*` is paired with the types in it, whichever side has the range. */
function findCounterparts(old: Media, content: readonly Media[]): Media[] {
  const covering = findMedia(content, old.type);
  return covering ? [covering] : content.filter(({ type }) => findMedia([old], type));
}

export function compareContent(context: MessageContext, content: Pair<readonly Media[]>): void {
  const { side } = context.use;
  // A client chooses the type that it sends or asks for. It cannot choose that of a webhook.
  const isImposed = side === 'request' && context.flow === 'response';
  // All responses of an operation tend to change their types together.
  const owner = `${context.use.operation} ${side}`;
  const counterparts = new Map(content.old.map((old) => [old, findCounterparts(old, content.new)]));
  const paired = new Set([...counterparts.values()].flat());
  for (const [old, matches] of counterparts) {
    const isSent = ({ input, reply }: Traffic): boolean =>
      side === 'request'
        ? input?.media === old
        : findMedia(content.old, getHeader(reply.headers, 'content-type') ?? 'application/json') ===
          old;
    for (const match of matches) compareMedia(context, { old, new: match }, isSent);
    if (matches.length > 0 || (old.isAssumed && paired.size > 0)) continue;
    observe(context, {
      rule: 'mediaType',
      level: isImposed && paired.size > 0 ? 'safe' : 'breaking',
      subject: 'body',
      phrase: `is no longer ${side === 'request' ? 'taken' : 'sent'} as ${mediaEssence(old.type)}`,
      detail: ['removed', mediaEssence(old.type)],
      sources: { old: old.source },
      owner,
      affects: isSent,
    });
  }
  for (const added of content.new) {
    if (paired.has(added) || (added.isAssumed && paired.size > 0)) continue;
    observe(context, {
      rule: 'mediaType',
      level: isImposed && content.old.length > 0 ? 'breaking' : 'safe',
      subject: 'body',
      phrase: `is now ${content.old.length > 0 ? 'also ' : ''}${side === 'request' ? 'taken' : 'sent'} as ${mediaEssence(added.type)}`,
      detail: ['added', mediaEssence(added.type)],
      sources: { new: added.source },
      owner,
    });
  }
}
