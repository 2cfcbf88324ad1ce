import { descend } from '../../../core/contract/json-pointer.ts';
import { SchemaSet } from '../../../core/schema/schema-set.ts';
import { accepts } from '../../../core/schema/validator.ts';

/** Compiles a JSON Schema that stands by itself, so that its references stay inside it. */
export function compileJsonSchemaTest(value: unknown): (candidate: unknown) => boolean {
  const root = {
    value,
    source: { file: { name: 'schema', findLine: () => undefined }, pointer: '' },
  };
  const schemas = new SchemaSet({
    dialect: 'json-schema',
    resolve(reference) {
      const target = descend(root, reference.replace(/^#/, ''));
      // A string is the message for a reference that leads nowhere.
      return typeof target === 'string' ? undefined : target;
    },
    named: () => new Map(),
    warn: () => {},
  });
  const schema = schemas.getSchema(root);
  return (candidate) => accepts(schema, candidate, 'request');
}
