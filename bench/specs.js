export const PARCEL = {
  code: 'PX20931',
  state: 'in_transit',
  postedAt: '2026-02-11T08:15:00Z',
  weight: 2.4,
  recipient: {
    id: '5f0c7a52-8d1e-4b7a-9c33-2e6d41b0a9f7',
    name: 'Sample Recipient',
    email: 'recipient@example.com',
  },
  scans: [
    { depot: 'LDS-01', note: 'Accepted', sequence: 1, temperature: 11.5 },
    { depot: 'MAN-04', note: 'Sorted', sequence: 2, temperature: 9 },
    { depot: 'EDI-02', note: 'Loaded', sequence: 3, temperature: 7.5 },
  ],
};

const closed = (properties) => ({
  type: 'object',
  additionalProperties: false,
  required: Object.keys(properties),
  properties,
});
const text = (rest) => ({ type: 'string', ...rest });

const parcelSchema = closed({
  code: text({ pattern: '^PX[0-9]{5}$' }),
  state: text({ enum: ['posted', 'in_transit', 'delivered'] }),
  postedAt: text({ format: 'date-time' }),
  weight: { type: 'number', minimum: 0 },
  recipient: closed({
    id: text({ format: 'uuid' }),
    name: text(),
    email: text({ format: 'email' }),
  }),
  scans: {
    type: 'array',
    minItems: 3,
    items: closed({
      depot: text({ pattern: '^[A-Z]{3}-[0-9]{2}$' }),
      note: text(),
      sequence: { type: 'integer', minimum: 1 },
      temperature: { type: 'number' },
    }),
  },
});

/** A spec with two operations and one schema for each of `kinds` resources. The first is `/parcels`. */
export function parcelSpec(kinds = 1) {
  const spec = {
    openapi: '3.0.3',
    info: { title: 'Parcels', version: '1' },
    paths: {},
    components: { schemas: {} },
  };
  for (let i = 0; i < kinds; i++) {
    const name = `parcels${i || ''}`;
    const schema = { $ref: `#/components/schemas/${name}` };
    const responses = {
      200: {
        description: 'A parcel',
        content: { 'application/json': { schema, example: PARCEL } },
      },
    };
    const parameters = [
      { name: 'code', in: 'path', required: true, schema: parcelSchema.properties.code },
      { name: 'scans', in: 'query', schema: { type: 'boolean' } },
    ];
    spec.components.schemas[name] = parcelSchema;
    spec.paths[`/${name}`] = {
      post: {
        requestBody: { required: true, content: { 'application/json': { schema } } },
        responses,
      },
    };
    spec.paths[`/${name}/{code}`] = { get: { parameters, responses } };
  }
  return spec;
}

export const GET = { path: '/parcels/PX20931?scans=true' };
export const POST = { method: 'POST', path: '/parcels', body: JSON.stringify(PARCEL) };
