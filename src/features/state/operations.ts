import type { Media, Operation } from '../../core/contract/model.ts';
import { bodyKind } from '../../core/http/media-type.ts';
import { getOutline, type Outline } from '../../core/schema/outline.ts';

/** Finds a media type that can carry a row. JSON is preferred. */
function findStructuredMedia(content: readonly Media[]): Media | undefined {
  const isStructured = ({ type }: Media): boolean =>
    type === '*/*' || /^(form|multipart|xml)$/.test(bodyKind(type));
  return (
    content.find(({ type }) => bodyKind(type) === 'json') ??
    content.find((media) => media.schema && isStructured(media))
  );
}

export const documentsSuccess = (operation: Operation): boolean =>
  operation.details().responses.some(({ status }) => status[0] === '2' || status === 'default');

/** Lists the documented 2xx statuses, the lowest first. If there are none, 200 is assumed. */
export function listSuccessStatuses(operation: Operation): number[] {
  const statuses = operation
    .details()
    .responses.filter(({ status }) => status[0] === '2')
    .map(({ status }) => Number(status.replace('XX', '00')));
  return statuses.length > 0 ? statuses.sort() : [200];
}

export function findSuccessMedia(operation: Operation): Media | undefined {
  const { responses } = operation.details();
  const successes = responses.filter(({ status }) => status[0] === '2');
  const candidates =
    successes.length > 0 ? successes : responses.filter(({ status }) => status === 'default');
  return candidates.map(({ content }) => findStructuredMedia(content)).find(Boolean);
}

export const getResponseOutline = (operation: Operation): Outline =>
  getOutline(findSuccessMedia(operation)?.schema);

export const getRequestOutline = (operation: Operation): Outline =>
  getOutline(findStructuredMedia(operation.details().body?.content ?? [])?.schema);
