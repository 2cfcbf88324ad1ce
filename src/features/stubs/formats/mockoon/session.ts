import type { Faker } from '@faker-js/faker';
import { asObject, type JsonObject } from '../../../../base/json.ts';
import { getOrCreate, lazy, memoize } from '../../../../base/memo.ts';
import { hashText, Random } from '../../../../base/random.ts';
import type { Turn } from '../../definition.ts';
import { compileTemplate, Renderer, type Template } from '../../templates/render.ts';
import type { Bucket, Environment } from './environment.ts';
import { type Cell, Memory } from './memory.ts';
import type { MockoonRequest } from './request.ts';
import { createBoundedFaker } from './templates/bounded-faker.ts';
import { MOCKOON_DIALECT } from './templates/dialect.ts';
import { createModel } from './templates/helper.ts';
import { REQUEST_HELPERS } from './templates/request-helpers.ts';

const GLOBALS = 'globals';
const REQUEST_TAG = new RegExp(
  `(\\{\\{[#~\\s]*|\\{\\{[^}]*\\(\\s*)(${Object.keys(REQUEST_HELPERS).join('|')})\\b`,
);

const getTemplateCache = memoize((_: Environment) => new Map<string, Template>());
const getInitialCache = memoize((_: Environment) => new Map<string, Map<string, Cell>>());
/** The key follows the template, so that under `--watch` an edited bucket starts afresh. */
const getBucketKey = memoize(({ id, template }: Bucket) => `bucket ${id} ${hashText(template)}`);

/** Such a bucket is filled by the first request that needs it. */
export const waitsForRequest = memoize(({ template }: Bucket) => REQUEST_TAG.test(template));

/** The work on one request, or on the first filling of the buckets. Helpers are handed it. */
export class Session {
  readonly environment: Environment;
  readonly memory: Memory;
  readonly random: Random;
  readonly request: MockoonRequest | undefined;
  readonly faker = lazy((): Faker => createBoundedFaker(() => this.random.next()));
  /** What the `status` helper has set. */
  status: number | undefined;

  constructor(environment: Environment, memory: Memory, seed: number, request?: MockoonRequest) {
    this.environment = environment;
    this.memory = memory;
    this.random = new Random(seed);
    this.request = request;
  }

  /** Renders a text of the environment's own file. */
  render(text: string): string {
    if (!text.includes('{{')) return text;
    const cache = getTemplateCache(this.environment);
    return this.renderTemplate(getOrCreate(cache, text, () => compileTemplate(text)));
  }

  renderTemplate(template: Template): string {
    return new Renderer(createModel(this), MOCKOON_DIALECT, []).render(template);
  }

  readBucket(bucket: Bucket): unknown {
    const cell = this.memory.get(getBucketKey(bucket));
    if (cell || (waitsForRequest(bucket) && !this.request)) return cell?.value;
    // This ends a bucket that reads itself.
    this.writeBucket(bucket, undefined);
    const value = parseIfJson(this.render(bucket.template));
    this.writeBucket(bucket, value);
    return value;
  }

  writeBucket(bucket: Bucket, value: unknown): void {
    this.memory.set(getBucketKey(bucket), value);
  }

  get globals(): JsonObject {
    return asObject(this.memory.get(GLOBALS)?.value);
  }

  set globals(value: JsonObject) {
    this.memory.set(GLOBALS, value);
  }
}

function parseIfJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** The seed is fixed, so that every replica and sandbox starts with the same data. */
function fillBuckets(environment: Environment, seed: string): Map<string, Cell> {
  const session = new Session(environment, new Memory(environment.key), hashText(seed));
  for (const bucket of environment.buckets) {
    try {
      session.readBucket(bucket);
    } catch {
      // A request that needs the bucket renders it again, and reports the error.
      session.memory.changes.delete(getBucketKey(bucket));
    }
  }
  return session.memory.changes;
}

export function openSession(
  environment: Environment,
  request: MockoonRequest,
  { view, state, options: { seed } }: Turn,
): Session {
  const initial = getOrCreate(getInitialCache(environment), seed ?? '', () =>
    fillBuckets(environment, seed ?? ''),
  );
  const { method, target } = view.request;
  const requestSeed =
    seed === undefined
      ? Math.floor(Math.random() * 2 ** 32)
      : hashText(`${seed} ${method} ${target} ${view.text}`);
  const memory = new Memory(environment.key, initial, state);
  return new Session(environment, memory, requestSeed, request);
}
