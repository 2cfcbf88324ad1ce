// Two conventions name a row by its whole path: Google's has it in `name`, and Azure's in `id`.
import type { Operation } from '../../../core/contract/model.ts';
import {
  findResourceNameParameter,
  getNamesWithSlashes,
} from '../../../core/contract/path-parameters.ts';
import type { Outline } from '../../../core/schema/outline.ts';
import type { Group, Member } from './groups.ts';

/** Whether the paths are as Google writes them, where `{parent}` and `{name}` are whole paths. */
export function holdsResourceName({ operation }: Member, parameter: string | undefined): boolean {
  if (parameter === undefined) return false;
  return (
    findResourceNameParameter(operation) === parameter ||
    (parameter === 'parent' && getNamesWithSlashes(operation).has(parameter))
  );
}

/** Whether one path, `/v1/{name}`, serves the items of all collections. */
export const hasSharedItemPath = (groups: Group[]): boolean =>
  groups.some(({ members }) =>
    members.some(
      (member) =>
        member.idParameter === 'name' &&
        holdsResourceName(member, 'name') &&
        getNamesWithSlashes(member.operation).has('name'),
    ),
  );

const hasText = (views: Outline[], name: string): boolean =>
  views.some((view) => view.propertyNames.has(name) && view.property(name).types.has('string'));

/** Whether each row's `name` is its path, as `projects/demo/topics/a` or `topics/a` is. */
export function isNamedByPath(
  { members }: Group,
  views: Outline[],
  sharesItemPath: boolean,
): boolean {
  if (!hasText(views, 'name') || members.some(({ idParameter }) => idParameter)) return false;
  return members.some((member) => {
    const parent = member.parents.at(-1);
    if (parent) return holdsResourceName(member, parent.parameter);
    return sharesItemPath && /^\/v\d\w*\/\w+$/.test(member.operation.path);
  });
}

const AZURE_PATH = /^\/subscriptions\/\{.*(\/resourcegroups|name\}$)|\/providers\/\w+\.\w/i;

/** Whether paths name a row by its `name` and its `id` is that whole path, as at Azure. */
export const hasPathAsId = (operations: Operation[], views: Outline[]): boolean =>
  hasText(views, 'id') &&
  hasText(views, 'name') &&
  operations.some(({ path }) => AZURE_PATH.test(path));
