import { memoize } from '../../base/memo.ts';
import { plainName, snakeCase } from '../../base/names.ts';
import type { Contract } from '../../core/contract/load.ts';
import type { Operation } from '../../core/contract/model.ts';
import type { Outline } from '../../core/schema/outline.ts';
import type { Schema } from '../../core/schema/schema.ts';
import {
  findItem,
  findList,
  hasOwnId,
  type Inner,
  innerAt,
  isObjectLike,
  nounOf,
  outlineOfMedia,
  structuredMedia,
  successMediaOf,
} from './envelope.ts';
import { type Action, type Group, groupOperations, type Member } from './groups.ts';

/** A parameter before the noun, such as the user in `/users/{id}/posts`, and the key under which a row has it. */
export interface Scope {
  parameter: string;
  key: string;
  parent?: Resource;
}

export interface Binding extends Pick<Member, 'operation' | 'correction' | 'idParameter'> {
  resource: Resource;
  action: Action;
  scopes: Scope[];
}

export interface Resource {
  name: string;
  noun: string;
  /** Undefined for a singleton. One under a parent, such as `/users/{id}/settings`, goes by the parent's id. */
  idKey: string | undefined;
  isSingleton: boolean;
  /** The ways in which operations show a row, the fullest first. */
  views: Outline[];
  bindings: Binding[];
  /** Foreign keys, each with what it points at. */
  references: Map<string, Resource>;
}

const ON_ITEM: Record<string, Action> = {
  GET: 'read',
  PUT: 'replace',
  PATCH: 'patch',
  POST: 'patch',
  DELETE: 'delete',
};
const ON_COLLECTION: Record<string, Action> = { GET: 'list', POST: 'create', PUT: 'replace' };

export function listIn(
  { correction }: Pick<Member, 'correction'>,
  outline: Outline,
  noun: string,
): Inner | undefined {
  if (correction.items !== undefined) return innerAt(outline, correction.items);
  return outline.types.has('array') ? { path: [], outline } : findList(outline, noun);
}

export function itemIn(
  { correction }: Pick<Member, 'correction'>,
  outline: Outline,
  noun: string,
): Inner {
  return correction.item === undefined
    ? findItem(outline, noun)
    : innerAt(outline, correction.item);
}

function viewOf(member: Member, action: Action, noun: string): Outline | undefined {
  const outline = outlineOfMedia(successMediaOf(member.operation));
  const view =
    action === 'list'
      ? listIn(member, outline, noun)?.outline.item()
      : itemIn(member, outline, noun).outline;
  return view && isObjectLike(view) && view.schemas.length > 0 ? view : undefined;
}

function isSingleton({ members, word }: Group): boolean {
  const declared = members.find(({ correction }) => correction.singleton !== undefined)?.correction
    .singleton;
  const read = members.find(({ operation }) => operation.method === 'GET');
  if (
    declared !== undefined ||
    !read ||
    members.some(({ idParameter, scopes }) => idParameter || scopes.length > 1)
  )
    return declared ?? false;
  const outline = outlineOfMedia(successMediaOf(read.operation));
  const isChangeable = members.some(({ operation }) => /^(PUT|PATCH)$/.test(operation.method));
  const isList =
    outline.types.has('array') ||
    (nounOf(word) !== plainName(word) && findList(outline, nounOf(word)) && !isChangeable);
  return (
    !isList && outline.propertyNames.size > 0 && (isChangeable || /^(me|self|profile)$/.test(word))
  );
}

function actionOf(member: Member, noun: string, asSingleton: boolean): Action | undefined {
  const { operation, idParameter, correction } = member;
  if (correction.action) return correction.action;
  const action = (idParameter || asSingleton ? ON_ITEM : ON_COLLECTION)[operation.method];
  const sent = outlineOfMedia(structuredMedia(operation.details().body?.content ?? []));
  const answered = outlineOfMedia(successMediaOf(operation));
  const { responses } = operation.details();
  if (!responses.some(({ status }) => /^[2d]/.test(status))) return undefined;
  if (action === 'list') return listIn(member, answered, noun) && action;
  if (action === 'read')
    return isObjectLike(answered) && answered.schemas.length > 0 ? action : undefined;
  if (action === 'replace' && !idParameter && !asSingleton)
    return hasOwnId(sent) ? action : undefined;
  return action === 'patch' || action === 'delete' || isObjectLike(sent) ? action : undefined;
}

function scalarProperty(views: Outline[], plainNames: string[]): string | undefined {
  const names = views.flatMap((view) =>
    [...view.propertyNames].filter((name) =>
      ['string', 'integer', 'number'].some((type) =>
        view.property(name).types.has(type as 'string'),
      ),
    ),
  );
  return plainNames.map((wanted) => names.find((name) => plainName(name) === wanted)).find(Boolean);
}

function idKeyOf({ members }: Group, noun: string, views: Outline[]): string | undefined {
  const parameter = members.find(({ idParameter }) => idParameter)?.idParameter ?? 'id';
  const lastWord = snakeCase(parameter).split('_').at(-1) ?? '';
  const likely = [
    plainName(parameter),
    lastWord,
    noun + lastWord,
    'id',
    `${noun}id`,
    'uuid',
    'gid',
    'sid',
    'uid',
  ];
  const found =
    members.find(({ correction }) => correction.id)?.correction.id ?? scalarProperty(views, likely);
  const hasItems = members.some(({ idParameter }) => idParameter);
  return (
    found ??
    (hasItems
      ? (scalarProperty(views, ['slug', 'key', 'code', 'name']) ??
        (views[0]?.propertyNames.size ? parameter : 'id'))
      : undefined)
  );
}

function scopesOf(member: Member, resource: Resource, parents: Map<string, Resource>): Scope[] {
  return member.scopes.map(({ parameter, noun, groupKey }, i) => {
    const names = [plainName(parameter), `${nounOf(noun)}id`, nounOf(noun)].filter(
      (name) => name !== 'id',
    );
    const declared =
      (i === member.scopes.length - 1 ? member.correction.parentKey : undefined) ??
      scalarProperty(resource.views, names);
    const key =
      declared !== undefined && (declared !== resource.idKey || resource.isSingleton)
        ? declared
        : `${nounOf(noun) || parameter}Id`;
    const parent = parents.get(groupKey);
    return {
      parameter,
      key,
      parent: parent?.isSingleton || parent === resource ? undefined : parent,
    };
  });
}

const namedSchemas = (views: Outline[]): Schema[] =>
  views.flatMap(({ schemas }) => schemas.filter(({ name }) => name));

/** Whether a group is another way to the rows of a resource, as `/users/{id}/posts` is to `/posts`. */
function isSameAs(resource: Resource, { word, members }: Group, views: Outline[]): boolean {
  if (members.some(({ correction }) => correction.name === resource.name)) return true;
  const sharesSchema = namedSchemas(views).some((schema) =>
    namedSchemas(resource.views).includes(schema),
  );
  return (
    resource.noun === nounOf(word) && !resource.isSingleton && (sharesSchema || views.length === 0)
  );
}

function resourceFor(
  group: Group,
  actions: Map<Member, Action>,
  asSingleton: boolean,
  resources: Resource[],
): Resource | undefined {
  const noun = nounOf(group.word);
  const viewsFor = (wanted: Action): Outline[] =>
    [...actions].flatMap(
      ([member, action]) => (action === wanted && viewOf(member, action, noun)) || [],
    );
  const shown = [...viewsFor('read'), ...viewsFor('list')];
  const views = shown.length > 0 ? shown : viewsFor('create');
  const known = asSingleton
    ? undefined
    : resources.find((resource) => isSameAs(resource, group, views));
  if (known) return known;
  const kinds = new Set(actions.values());
  const idKey = asSingleton
    ? undefined
    : (idKeyOf(group, noun, views) ??
      (kinds.has('create') && kinds.has('list') ? 'id' : undefined));
  // One item that can only be read is better served by its example, which answers to any id.
  if (
    views.length === 0 ||
    !(asSingleton || (idKey !== undefined && (kinds.has('list') || kinds.size > 1)))
  )
    return undefined;
  const qualified = [
    group.word,
    `${group.members[0]?.scopes.at(-1)?.noun ?? 'other'}.${group.word}`,
  ];
  const name =
    qualified.find((candidate) => resources.every((other) => other.name !== candidate)) ??
    `${group.word}.${resources.length}`;
  const resource = {
    name,
    noun,
    idKey,
    isSingleton: asSingleton,
    views,
    bindings: [],
    references: new Map(),
  };
  resources.push(resource);
  return resource;
}

function findReferences(resource: Resource, resources: Resource[]): void {
  for (const name of resource.views.flatMap(({ propertyNames }) => [...propertyNames])) {
    const noun = /^(.+?)ids?$/.exec(plainName(name))?.[1];
    const target = resources.find(
      (other) =>
        !other.isSingleton && (other.noun === noun || (noun === 'parent' && other === resource)),
    );
    const isPerson = /^(owner|author|creator|assignee)$/.test(noun ?? '');
    const found =
      target ??
      (isPerson
        ? resources.find((other) => other.noun === 'user' && !other.isSingleton)
        : undefined);
    if (found && name !== resource.idKey) resource.references.set(name, found);
  }
  for (const { key, parent } of resource.bindings.flatMap(({ scopes }) => scopes))
    if (parent) resource.references.set(key, parent);
}

/** Finds the collections and singletons of a contract, and what each operation does to them. */
export const inferResources = memoize(({ apis, warn }: Contract) => {
  const resources: Resource[] = [];
  const bindings = new Map<Operation, Binding>();
  for (const api of apis) {
    const byGroup = new Map<string, Resource>();
    const depthOf = ({ members, key }: Group): number =>
      members.some(({ correction }) => correction.action) ? 1000 : key.split('/').length;
    for (const group of groupOperations(api, warn).sort((a, b) => depthOf(a) - depthOf(b))) {
      const asSingleton = isSingleton(group);
      const actions = new Map(
        group.members.flatMap((member) =>
          [actionOf(member, nounOf(group.word), asSingleton) ?? []]
            .flat()
            .map((action) => [member, action] as const),
        ),
      );
      const resource =
        actions.size > 0 ? resourceFor(group, actions, asSingleton, resources) : undefined;
      if (!resource) continue;
      byGroup.set(group.key, resource);
      for (const [member, action] of actions) {
        const binding = {
          ...member,
          resource,
          action,
          scopes: scopesOf(member, resource, byGroup),
        };
        if (asSingleton) resource.idKey = binding.scopes[0]?.key;
        resource.bindings.push(binding);
        bindings.set(member.operation, binding);
      }
    }
  }
  for (const resource of resources) findReferences(resource, resources);
  return { resources, bindings };
});
