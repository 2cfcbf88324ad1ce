// What an action does to its row follows from its verb: `/cancel` sets the status `cancelled`, the
// flag `cancelled` and the time `cancelled_at`, where the row has them.
import { getOwn } from '../../../base/json.ts';
import { normalizeName, snakeCase } from '../../../base/names.ts';
import { type Field, findField, listFields } from '../fields.ts';
import type { Binding, Resource } from '../resource.ts';

export type Effect = { field: Field } & (
  | { kind: 'set'; value: unknown }
  /** A flag may have a counter beside it, such as `favoritesCount`. */
  | { kind: 'flag'; isOn: boolean; counter?: Field }
  | { kind: 'time'; isOn: boolean }
  /** These three take their value from the request's body. */
  | { kind: 'assign' | 'add' | 'remove' }
);

/** The states that a verb leads to, where adding `-ed` does not give them. */
const STATES_BY_VERB: Record<string, string[]> = {
  activate: ['active', 'enabled'],
  cancel: ['cancelled', 'canceled'],
  capture: ['succeeded'],
  complete: ['done', 'finished'],
  deactivate: ['inactive'],
  expire: ['expired'],
  finalize: ['open'],
  finish: ['done', 'completed'],
  freeze: ['frozen'],
  hide: ['hidden'],
  hold: ['held', 'on_hold'],
  pay: ['paid'],
  reopen: ['open', 'opened'],
  restart: ['running'],
  resume: ['active', 'running'],
  sell: ['sold'],
  send: ['sent'],
  start: ['running', 'in_progress', 'active'],
  withdraw: ['withdrawn'],
};

/** Each of these verbs undoes the others. */
const OPPOSITES: Record<string, string[]> = {
  activate: ['disable', 'suspend'],
  close: ['open'],
  deactivate: ['activate'],
  disable: ['enable', 'activate'],
  enable: ['disable'],
  open: ['close'],
  reject: ['approve'],
  reopen: ['close', 'complete', 'resolve'],
  restore: ['archive', 'delete', 'trash'],
  resume: ['pause', 'suspend'],
  stop: ['start'],
};

/** A status with no enum is set only by these verbs. Others, such as `/notify`, name no status. */
const STATUS_VERB =
  /^(cancel|close|reopen|open|complete|approve|reject|accept|decline|archive|publish|pay|ship|refund|suspend|activate|pause|resume|start|stop|void|resolve|confirm|submit)$/;
const STATUS_NAME = /(^|_)(status|state|stage|phase)$/;
const USUAL_STATUS = /^(active|open|opened|enabled|available|draft|new|pending)$/i;

const lookUp = (table: Record<string, string[]>, verb: string): string[] =>
  (getOwn(table, verb) as string[] | undefined) ?? [];

/** Lists the words for the state that a verb leads to, the likeliest first. */
function listStates(verb: string): string[] {
  const stem = verb.replace(/e$/, '').replace(/(?<![aeiou])y$/, 'i');
  const doubled = verb + verb.slice(-1);
  const isDoubled = /^[^aeiou]+[aeiou][^aeiouwxy]$|mit$/.test(verb);
  const participles = isDoubled ? [`${doubled}ed`, `${stem}ed`] : [`${stem}ed`, `${doubled}ed`];
  const irregular = lookUp(STATES_BY_VERB, verb);
  const comesFirst = /^(cancel|pay|reopen|activate|resume)$/.test(verb);
  const pastForms = comesFirst ? [...irregular, ...participles] : [...participles, ...irregular];
  return [...pastForms, verb, `${stem}ing`, `${doubled}ing`];
}

const listStatusFields = (resource: Resource): Field[] =>
  listFields(resource).filter(
    ({ name, outline }) => STATUS_NAME.test(snakeCase(name)) && outline.types.has('string'),
  );

const getOptions = ({ outline }: Field): string[] => (outline.find('enum') ?? []).map(String);

/** Finds the option for a state, also with a prefix, as in `ORDER_STATUS_CANCELLED`. */
function findOption(field: Field, states: string[]): string | undefined {
  const options = getOptions(field);
  const exact = states.map((state) =>
    options.find((option) => normalizeName(option) === normalizeName(state)),
  );
  const prefixed = states.map((state) =>
    options.find(
      (option) => /(status|state)_/i.test(option) && snakeCase(option).endsWith(`_${state}`),
    ),
  );
  return [...exact, ...prefixed].find(Boolean);
}

function inferStatus(resource: Resource, verb: string, isOn: boolean): Effect[] {
  const states = listStates(verb);
  for (const field of listStatusFields(resource)) {
    const options = getOptions(field);
    const reached =
      options.length === 0 && STATUS_VERB.test(verb) ? states[0] : findOption(field, states);
    if (reached === undefined) continue;
    const usual = options.find((option) => option !== reached && USUAL_STATUS.test(option));
    const value = isOn
      ? reached
      : (usual ?? options.find((option) => option !== reached) ?? 'active');
    return [{ kind: 'set', field, value }];
  }
  return [];
}

function inferMarks(resource: Resource, verb: string, isOn: boolean): Effect[] {
  const states = listStates(verb);
  const find = (type: 'boolean' | 'integer', ...names: string[]): Field | undefined =>
    names.map((name) => findField(resource, name)).find((field) => field?.outline.types.has(type));
  const flag = find('boolean', ...states.flatMap((state) => [state, `is_${state}`]));
  const counted = [`${verb}s`, verb, `${verb}ers`];
  const counter = find(
    'integer',
    ...counted.flatMap((word) => [`${word}_count`, `num_${word}`]),
    `${verb}s`,
  );
  const time = findField(
    resource,
    ...states.flatMap((state) =>
      ['at', 'on', 'time', 'date'].map((ending) => `${state}_${ending}`),
    ),
  );
  const effects: Effect[] = [];
  if (flag) effects.push({ kind: 'flag', field: flag, isOn, counter });
  if (time) effects.push({ kind: 'time', field: time, isOn });
  return effects;
}

/** `/addTag` and `/remove-tag` change a list, and `PUT /status` sets the field of its name. */
function inferFromBody({ resource, operation }: Binding, words: string): Effect[] {
  if (!operation.details().body) return [];
  const [, change, noun = ''] = /^(add|remove)_(.+)$/.exec(words) ?? [];
  const list = findField(resource, noun, `${noun}s`, `${noun}_ids`);
  if (list?.outline.types.has('array')) return [{ kind: change as 'add' | 'remove', field: list }];
  const field = findField(resource, words);
  if (!field || field.outline.types.has('boolean') || operation.method === 'DELETE') return [];
  const isAddition = field.outline.types.has('array') && operation.method === 'POST';
  return [{ kind: isAddition ? 'add' : 'assign', field }];
}

/** Lists what an action changes, beside the fields that its body names. */
export function getEffects(binding: Binding): Effect[] {
  const { resource, operation, overrides, word } = binding;
  if (overrides.sets) {
    return Object.entries(overrides.sets).flatMap(([name, value]): Effect | [] => {
      const field = findField(resource, name);
      return field ? { kind: 'set', field, value } : [];
    });
  }
  const words = snakeCase(word).replace(/^(mark_as|mark|set|update|change)_/, '');
  const fromBody = inferFromBody(binding, words);
  if (fromBody.length > 0) return fromBody;

  const isOn = operation.method !== 'DELETE';
  // `/favorites` is the noun of the verb `favorite`.
  const verb = words.replace(/(?<=[^s])s$/, '');
  const undone = [
    ...lookUp(OPPOSITES, verb),
    ...(/^un./.test(verb) ? [verb.replace(/^un_?/, '')] : []),
  ];
  const status = [
    inferStatus(resource, verb, isOn),
    ...undone.map((other) => inferStatus(resource, other, !isOn)),
  ];
  return [
    ...(status.find((effects) => effects.length > 0) ?? []),
    ...undone.flatMap((other) => inferMarks(resource, other, !isOn)),
    ...inferMarks(resource, verb, isOn),
  ];
}
