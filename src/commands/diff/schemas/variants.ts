// Two schemas can say the same in many ways. So each is first turned into a list of variants, in
// which every `allOf` is merged, and every union and list of types is spread out.
import { canonicalJson } from '../../../base/json.ts';
import { tagTable, unionBranches } from '../../../core/schema/discriminator.ts';
import { getOutline, impliedType } from '../../../core/schema/outline.ts';
import {
  type JsonType,
  jsonType,
  type Rules,
  type Schema,
  withAllOf,
} from '../../../core/schema/schema.ts';

/** An integer is a number that has one more constraint. */
export type Kind = Exclude<JsonType, 'integer'>;

export const KINDS: readonly Kind[] = ['string', 'number', 'boolean', 'array', 'object', 'null'];

const toKind = (type: JsonType): Kind => (type === 'integer' ? 'number' : type);
export const getKind = (value: unknown): Kind => toKind(jsonType(value));

/** One way through the unions of a schema. */
interface Choice {
  /** All of these apply. */
  members: Schema[];
  /** The branches that were taken. */
  branches: Schema[];
  /** The value of the discriminator that selects it. */
  tag?: { propertyName: string; value: string };
}

/** The values of one kind that one choice allows. */
export interface Variant extends Choice {
  kind: Kind;
  isInteger: boolean;
  /** All that it allows, if it has an `enum` or a `const`, or is a boolean or null. */
  values?: unknown[];
}

/** Unions side by side multiply. Above this many choices, further ones are left closed. */
const MAX_CHOICES = 2000;

function listOptions(holder: Schema, branches: Schema[]): Omit<Choice, 'members'>[] {
  const { discriminator, oneOf, anyOf } = holder.rules;
  if (!discriminator || branches !== unionBranches(holder)) {
    return branches.map((branch) => ({ branches: [branch] }));
  }
  const { propertyName } = discriminator;
  const { tagged, untagged } = tagTable(holder);
  const withTags = [...tagged].flatMap(([value, selected]) =>
    selected.map((branch) => ({ branches: [branch], tag: { propertyName, value } })),
  );
  // A parent that lists no union is also valid by itself.
  const parent = (oneOf ?? anyOf) ? [] : [{ branches: [] }];
  return [...parent, ...withTags, ...untagged.map((branch) => ({ branches: [branch] }))];
}

function findOpenUnion(
  { members }: Choice,
  done: readonly Schema[][],
): [Schema, Schema[]] | undefined {
  for (const member of members) {
    const { oneOf, anyOf, discriminator } = member.rules;
    const unions = (oneOf ?? anyOf) ? [oneOf, anyOf] : [discriminator?.subtypes];
    const union = unions.find((branches) => branches?.length && !done.includes(branches));
    if (union) return [member, union];
  }
  return undefined;
}

function listChoices(schemas: readonly Schema[]): { choices: Choice[]; isComplete: boolean } {
  const choices: Choice[] = [];
  let count = 1;
  let isComplete = true;
  const expand = (choice: Choice, done: readonly Schema[][]): void => {
    const open = findOpenUnion(choice, done);
    if (!open || count > MAX_CHOICES) {
      isComplete &&= !open;
      choices.push(choice);
      return;
    }
    const options = listOptions(...open);
    count += options.length - 1;
    for (const { branches, tag = choice.tag } of options) {
      // An inner union on the same property has only the branch that the outer one has chosen.
      const isSameProperty = choice.tag && tag?.propertyName === choice.tag.propertyName;
      if (isSameProperty && tag?.value !== choice.tag?.value) continue;
      const members = withAllOf([...choice.members, ...branches]);
      expand({ members, branches: [...choice.branches, ...branches], tag }, [...done, open[1]]);
    }
  };
  expand({ members: withAllOf(schemas), branches: [] }, []);
  return { choices, isComplete };
}

const getListed = (rules: Rules): unknown[] | undefined =>
  rules.const === undefined ? rules.enum : [rules.const];

function findValues(members: readonly Schema[]): unknown[] | undefined {
  const [first, ...others] = members
    .map(({ rules }) => getListed(rules))
    .filter((list) => list !== undefined);
  const sets = others.map((list) => new Set(list.map(canonicalJson)));
  return first?.filter((value) => sets.every((set) => set.has(canonicalJson(value))));
}

export const listImpliedKinds = (members: readonly Schema[]): Kind[] =>
  members.flatMap(({ rules }) => impliedType(rules) ?? []).map(toKind);

function toVariants(choice: Choice, assumed: readonly Kind[]): Variant[] {
  const { members } = choice;
  if (members.some(({ rules }) => rules.never)) return [];
  const typeLists = members.map(({ rules }) => rules.type).filter((types) => types !== undefined);
  const listed = findValues(members);
  const implied = listImpliedKinds(members);
  const unstated = implied.length > 0 ? implied : assumed;
  const isInteger = typeLists.some(
    (types) => types.includes('integer') && !types.includes('number'),
  );
  const variants: Variant[] = [];
  for (const kind of KINDS) {
    if (kind === 'null' || !typeLists.every((types) => types.map(toKind).includes(kind))) continue;
    if (typeLists.length === 0 && !listed && !unstated.includes(kind)) continue;
    const values = listed?.filter((value) => getKind(value) === kind);
    if (values?.length === 0) continue;
    const all = kind === 'boolean' ? [true, false] : undefined;
    variants.push({ ...choice, kind, isInteger, values: values ?? all });
  }
  return variants;
}

function admitsNull(schema: Schema, visiting: readonly Schema[] = []): boolean {
  const { rules } = schema;
  if (rules.nullable || visiting.includes(schema)) return true;
  if (rules.never || rules.type?.includes('null') === false) return false;
  if (getListed(rules)?.includes(null) === false) return false;
  const admits = (part: Schema): boolean => admitsNull(part, [...visiting, schema]);
  const unions = [rules.oneOf, rules.anyOf];
  return (rules.allOf ?? []).every(admits) && unions.every((union) => union?.some(admits) ?? true);
}

/** A schema with properties and no `type` lets null pass, but its author does not mean that. */
function allowsNull(schemas: readonly Schema[], assumed: readonly Kind[]): boolean {
  if (!schemas.every((schema) => admitsNull(schema))) return false;
  const outlines = schemas.map(getOutline);
  const isStated = outlines.some(
    ({ types, members }) => types.has('null') || members.some(({ rules }) => rules.nullable),
  );
  return isStated || (assumed.includes('null') && outlines.every(({ types }) => types.size === 0));
}

/** `assumed` are the kinds of a schema that says nothing of its type. */
export function listVariants(
  schemas: readonly Schema[],
  assumed: readonly Kind[],
): { variants: Variant[]; isComplete: boolean } {
  const { choices, isComplete } = listChoices(schemas);
  const variants = choices.flatMap((choice) => toVariants(choice, assumed));
  if (allowsNull(schemas, assumed)) {
    const members = withAllOf(schemas);
    variants.push({ members, branches: [], kind: 'null', isInteger: false, values: [null] });
  }
  return { variants, isComplete };
}

/** The values of a keyword in all members that have it. */
export function collect<Keyword extends keyof Rules>(
  { members }: Pick<Variant, 'members'>,
  keyword: Keyword,
): NonNullable<Rules[Keyword]>[] {
  return members
    .map(({ rules }) => rules[keyword])
    .filter((value) => value !== undefined && value !== null);
}

/** The first member that has one of these keywords. */
export function findHolder(
  { members }: Pick<Variant, 'members'>,
  ...keywords: (keyof Rules)[]
): Schema | undefined {
  return members.find(({ rules }) => keywords.some((keyword) => rules[keyword] !== undefined));
}
