// Tells the inputs of a write that may aim it at an item that this run did not create.
import { snakeCase } from '../../base/names.ts';
import type { Operation } from '../../core/contract/model.ts';
import { listReferencedNouns, type Sources } from './body-filler.ts';
import { saysUpsert } from './creating-requests.ts';

/** An action on an item of ours, such as `restore` or `transfer`, may be aimed at another item. */
const REFERENCE_NAME = /(^|_)(ids?|owner|target|destination|to|into)$/;
/** In an action such as `merge`, these name the second item. */
const PARTNER_NAME = /^(source|other|from|with|duplicate|original|parent)s?$/;
/** Such as `cus_101`, or a UUID. */
const ID_SHAPE = /^[a-z]{2,8}_[a-z]*\d\w*$|^[\da-f]{8}-[\da-f-]{27}$/i;

export const mayNameOthers = (name: string): boolean => REFERENCE_NAME.test(snakeCase(name));

/** An action may change any item that it names, and an upsert the one that its references key. */
export function isForeignInput(
  sources: Sources,
  operation: Operation,
  creates: boolean,
  name: string,
  value: unknown,
): boolean {
  if (operation.method !== 'POST') return false;
  const refers = listReferencedNouns(sources, operation, name).length > 0;
  if (creates) return refers && saysUpsert(operation);
  const looksLikeId = [value].flat().some((one) => typeof one === 'string' && ID_SHAPE.test(one));
  return mayNameOthers(name) || PARTNER_NAME.test(snakeCase(name)) || refers || looksLikeId;
}
