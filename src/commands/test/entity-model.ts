// What the stateful mock infers from a contract also says where the values of a request come from.
import { lazy } from '../../base/memo.ts';
import type { Contract } from '../../core/contract/load.ts';
import type { Operation } from '../../core/contract/model.ts';
import { getRelations } from '../../features/state/infer/relations.ts';
import { inferResources } from '../../features/state/infer/resources.ts';
import type { Binding, Locator } from '../../features/state/resource.ts';

export class EntityModel {
  readonly #getBindings: () => ReadonlyMap<Operation, Binding>;

  constructor(contract: Contract) {
    this.#getBindings = lazy(() => inferResources(contract, new Map()).bindings);
  }

  /** Returns the noun of the entity that an operation works on. */
  findNoun(operation: Operation): string | undefined {
    return this.#getBindings().get(operation)?.resource.noun;
  }

  /** Finds the entity and the field that a path parameter names. */
  findKey(operation: Operation, parameter: string): { noun: string; field?: string } | undefined {
    const binding = this.#getBindings().get(operation);
    const locators: (Locator | undefined)[] = [
      binding,
      ...(binding?.scopes ?? []).map(({ parent }) => parent),
    ];
    const locator = locators.find((candidate) => candidate?.idParameter === parameter);
    return locator && { noun: locator.resource.noun, field: locator.idField };
  }

  /** Returns the noun of the entity that a field of a request refers to. */
  findReferencedNoun(operation: Operation, field: string): string | undefined {
    const resource = this.#getBindings().get(operation)?.resource;
    const stem = field.replace(/_?ids?$/i, '');
    const relation =
      resource && getRelations(resource).find(({ name }) => name === field || name === stem);
    return relation?.target.noun;
  }
}
