// Changes one input of a working request at a time: to each valid edge, and to each invalid one.

import { canonicalJson } from '../../../base/json.ts';
import { normalizeName } from '../../../base/names.ts';
import { findPagingRole } from '../../../core/validation/paging.ts';
import type { Answer } from '../answer.ts';
import { findReference, listReferencedNouns } from '../body-filler.ts';
import { itemParameters, onlyCreates } from '../creating-requests.ts';
import { isForeignInput, mayNameOthers } from '../foreign-inputs.ts';
import { getNoun, isSafe, segmentNoun, templateSegments, toCollection } from '../path-templates.ts';
import { listAddressFields, type Plan } from '../planner.ts';
import { isUsualKey } from '../unused-keys.ts';
import { type Edge, listInvalidEdges, listValidEdges } from './edge-values.ts';
import { judgeList } from './list-checks.ts';
import { listPlaces, type Place, readPlace, samplePlace, withValue } from './places.ts';
import type { Subject } from './subject.ts';
import { judgeInvalid, judgeValid } from './verdicts.ts';

/** A new default, or a forced write, may change what belongs to others. */
const RISKY_NAME = /^(is)?(default|primary|admin|superuser)$|force|overwrite|upsert|cascade|purge/;

/** Whether a write with another value here could be aimed at an item of others. */
function isOffLimits({ client, operation, target }: Subject, { name, parameter }: Place): boolean {
  const isCredential = client.contract.keyNames.has(name.toLowerCase());
  const isGiven = client.options.header.some(
    ([given]) => given.toLowerCase() === name.toLowerCase(),
  );
  if (isCredential || (parameter?.in === 'header' && (isGiven || /^if-/i.test(name)))) return true;
  if (isSafe(operation)) return false;
  const collection = toCollection(templateSegments(operation));
  const noun = segmentNoun(collection.at(-1));
  const keys = itemParameters(collection, client.contract.operations).map(normalizeName);
  const plain = normalizeName(name);
  const isKey = ['id', 'uuid', ...keys].some((key) => key === plain || key === noun + plain);
  const renames =
    listAddressFields(target).includes(name) || (!target.creates && /^new/.test(plain));
  return parameter?.in === 'path' || isKey || renames || RISKY_NAME.test(plain);
}

/** A shorter name cannot be made unique, and so may be that of an item of others. */
const MIN_UNUSED_LENGTH = 6;

function mayOverwrite({ operation, target }: Subject, { name }: Place, { value }: Edge): boolean {
  const isShort = typeof value === 'string' && value !== '' && value.length < MIN_UNUSED_LENGTH;
  const isKey = isUsualKey(normalizeName(name), getNoun(operation));
  return target.creates && isShort && isKey && !onlyCreates(operation);
}

export class InputCases {
  /** The optional inputs that the backend has accepted, each with its value. */
  readonly accepted = new Map<Place, unknown>();
  readonly #subject: Subject;

  constructor(subject: Subject) {
    this.#subject = subject;
  }

  async run(): Promise<void> {
    const plan = this.#subject.plan();
    const failed: Place[] = [];
    for (const place of plan ? listPlaces(plan) : []) {
      const isInsideFailed = failed.some(({ label }) => place.label.startsWith(`${label}.`));
      if (isInsideFailed) continue;
      if (isOffLimits(this.#subject, place)) {
        failed.push(place);
        if (place.isRequired && place.parameter === undefined)
          await this.#tryInvalid(place, ({ constraint }) => constraint === 'required');
        continue;
      }
      const isReference = this.#isReference(place);
      if (!(await this.#tryValid(place, isReference))) failed.push(place);
      // A number that is off by one may be the id of anything.
      await this.#tryInvalid(
        place,
        ({ value }) => !isReference || isSafe(this.#subject.operation) || typeof value !== 'number',
      );
    }
  }

  #isReference(place: Place): boolean {
    const { name, parameter } = place;
    const { client, operation, target } = this.#subject;
    if (parameter?.in === 'path' || (parameter && findPagingRole(parameter) === 'cursor'))
      return true;
    const sample = samplePlace(this.#subject.plan() as Plan, place);
    return (
      mayNameOthers(name) ||
      listReferencedNouns(client.sources, operation, name).length > 0 ||
      isForeignInput(client.sources, operation, target.creates, name, sample)
    );
  }

  /** Returns the value with which an optional input is first tried, if it may be tried at all. */
  #chooseFirstValue(plan: Plan, place: Place, isReference: boolean): unknown {
    if (!isReference) return samplePlace(plan, place);
    const { client, operation } = this.#subject;
    const reference = findReference(client.sources, operation, place.name, place.outline);
    return reference?.isSafe || isSafe(operation) ? reference?.value : undefined;
  }

  /** Returns whether the backend takes the input at all. */
  async #tryValid(place: Place, isReference: boolean): Promise<boolean> {
    const plan = this.#subject.plan() as Plan;
    const edges = isReference ? [] : listValidEdges(place, this.#subject.random);
    const tried = new Set<string>();
    let usual = readPlace(plan, place);
    // Where the spec lists the values, each of them is a case of its own.
    const hasOptions = edges.some(
      ({ constraint }) => constraint === 'enum' || constraint === 'boolean',
    );
    if (usual === undefined && !hasOptions) {
      usual = this.#chooseFirstValue(plan, place, isReference);
      if (usual === undefined) return false;
      const isDescribed =
        /^(date|date-time)$/.test(place.outline.find('format') ?? '') ||
        place.outline.find('default') !== undefined;
      const first: Edge = {
        constraint: 'optional',
        value: usual,
        description: 'as an optional input',
        certainty: isDescribed ? 'doubtful' : 'guess',
      };
      const isAccepted = (await this.#sendValid(place, first))?.hasSucceeded === true;
      if (isAccepted) this.accepted.set(place, usual);
      // A limit that the spec states holds, even if a made-up value was refused.
      else if (!place.outline.types.has('integer')) return false;
    }
    if (usual !== undefined) tried.add(canonicalJson(usual));
    for (const edge of edges) {
      if (mayOverwrite(this.#subject, place, edge)) continue;
      if (edge.value === undefined || tried.has(canonicalJson(edge.value))) continue;
      tried.add(canonicalJson(edge.value));
      const answer = await this.#sendValid(place, edge);
      // The last option is the least likely to be the default.
      const isUnusual =
        edge.constraint === 'enum' ||
        (edge.constraint === 'boolean' && edge.value !== (place.outline.find('default') ?? false));
      if (answer?.hasSucceeded && isUnusual) this.accepted.set(place, edge.value);
    }
    return true;
  }

  async #sendValid(
    place: Place,
    { constraint, value, description, certainty }: Edge,
  ): Promise<Answer | undefined> {
    const subject = this.#subject;
    const changed = withValue(subject.plan() as Plan, place, value);
    if (subject.client.listErrors(changed).length > 0) return undefined;
    // A made-up value may name an item that does not exist.
    const plan = { ...changed, madeUp: [place.name] };
    const claim = { place: `${place.label} ${constraint}`, certainty, source: place.source };
    return subject.send({
      kind: 'valid',
      plan,
      constraint,
      changed: place.path,
      judge: (answer) => [
        ...judgeValid(claim, `${place.label} ${description}`, answer),
        ...judgeList(plan, answer),
      ],
    });
  }

  async #tryInvalid(place: Place, isAllowed: (edge: Edge) => boolean): Promise<void> {
    const subject = this.#subject;
    const edges = listInvalidEdges(place, subject.random).filter(
      (edge) => isAllowed(edge) && !mayOverwrite(subject, place, edge),
    );
    for (const { constraint, value, description, certainty } of edges) {
      const changed = withValue(subject.plan() as Plan, place, value);
      // An empty or odd segment may turn the path into another.
      if (place.parameter?.in === 'path' && (value === '' || subject.client.findDetour(changed)))
        continue;
      // An empty parameter usually counts as one that is left out.
      if (
        (place.parameter && value === '' && !place.isRequired) ||
        subject.client.listErrors(changed).length === 0
      )
        continue;
      const claim = { place: `${place.label} ${constraint}`, certainty, source: place.source };
      await subject.send({
        kind: 'invalid',
        plan: place.parameter?.in === 'path' ? { ...changed, madeUp: [place.name] } : changed,
        constraint,
        judge: (answer) => judgeInvalid(claim, `${place.label} ${description}`, answer),
      });
    }
  }
}
