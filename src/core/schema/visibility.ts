import { memoize } from '../../base/memo.ts';
import { getOutline } from './outline.ts';
import { type Schema, type Side, withAllOf } from './schema.ts';

const FLAGS = { request: 'readOnly', response: 'writeOnly' } as const;

const getUnions = ({ rules }: Schema): Schema[][] => [rules.oneOf ?? [], rules.anyOf ?? []];
export const isNullSchema = ({ rules }: Schema): boolean =>
  rules.type?.length === 1 && rules.type[0] === 'null';

function isFlagged(schema: Schema, side: Side, visiting: Schema[] = []): boolean {
  if (visiting.includes(schema)) return false;
  const isFlaggedInEveryBranch = (union: Schema[]): boolean => {
    const branches = union.filter((branch) => !isNullSchema(branch));
    return (
      branches.length > 0 &&
      branches.every((branch) => isFlagged(branch, side, [...visiting, schema]))
    );
  };
  return withAllOf([schema]).some(
    (member) => member.rules[FLAGS[side]] || getUnions(member).some(isFlaggedInEveryBranch),
  );
}

function findHidden(schema: Schema, side: Side, visiting: Schema[]): Set<string> {
  const hidden = new Set<string>();
  if (visiting.includes(schema)) return hidden;
  for (const member of withAllOf([schema])) {
    for (const [name, property] of member.rules.properties ?? []) {
      if (isFlagged(property, side)) hidden.add(name);
    }
    for (const branches of getUnions(member)) {
      const hiddenByBranch = branches.map((branch) =>
        findHidden(branch, side, [...visiting, schema]),
      );
      for (const name of hiddenByBranch.flatMap((names) => [...names])) {
        const agrees = (branch: Schema, i: number) =>
          hiddenByBranch[i]?.has(name) || !getOutline(branch).propertyNames.has(name);
        if (branches.every(agrees)) hidden.add(name);
      }
    }
  }
  return hidden;
}

const HIDDEN = {
  request: memoize((schema: Schema) => findHidden(schema, 'request', [])),
  response: memoize((schema: Schema) => findHidden(schema, 'response', [])),
};

/**
 * Returns the properties that are not sent on this side: readOnly ones in a request, writeOnly ones
 * in a response. In a union, every branch that has the property must agree.
 */
export const hiddenProperties = (schema: Schema, side: Side): ReadonlySet<string> =>
  HIDDEN[side](schema);
