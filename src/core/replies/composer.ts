import { canonicalJson } from '../../base/json.ts';
import { getOrCreate, memoize } from '../../base/memo.ts';
import { hashText } from '../../base/random.ts';
import type { Example, Media, Operation } from '../contract/model.ts';
import type { Exchange } from '../exchange/exchange.ts';
import type { GenerateSettings, Vocabulary } from '../generate/run.ts';
import { getHeader, type Reply, toHeaderValue, withHeaders } from '../http/message.ts';
import { getOutline } from '../schema/outline.ts';
import { buildReply, isReusable, type ReplyPlan } from './build-reply.ts';
import { chooseMedia, namedExample, type Outcome } from './choose.ts';
import { compileEcho, type Echo, errorHint } from './echo.ts';
import type { Preferences } from './preferences.ts';

export interface MockOptions {
  dynamic: boolean;
  seed?: string;
  ignoreExamples: boolean;
  jsonSchemaFakerFillProperties?: boolean;
}

const echoesOf = memoize((_: Operation) => new Map<Media, Echo>());

/** The same for a request however it spells its preferences or orders its query. */
function seedFor(seed: string, { route, input }: Exchange): number {
  const query = [...input.query].filter(([name]) => !name.startsWith('__')).sort();
  return hashText(
    canonicalJson([
      seed,
      route?.operation.name,
      [...(route?.pathValues.values() ?? [])],
      query,
      input.body,
    ]),
  );
}

/** Makes the reply for a documented response, from the author's example or from its schema. */
export class Composer {
  readonly #options: MockOptions;
  readonly #preparedFor = memoize((_: Operation) => new Map<object, Map<number, Reply>>());
  #vocabulary: Vocabulary | undefined;

  constructor(options: MockOptions) {
    this.#options = options;
  }

  isDynamic({ shape, dynamic, seed }: Preferences): boolean {
    return shape !== undefined || (dynamic ?? (this.#options.dynamic || seed !== undefined));
  }

  /** It waits only once, to load the vocabulary for the first dynamic answer. */
  compose(
    exchange: Exchange,
    outcome: Outcome,
    preferences: Preferences,
    cause?: string,
  ): Reply | Promise<Reply> {
    const { seed = this.#options.seed } = preferences;
    const isDynamic = this.isDynamic(preferences);
    if (isDynamic && !this.#vocabulary)
      return this.loadVocabulary().then(() => this.compose(exchange, outcome, preferences, cause));
    const operation = exchange.route?.operation as Operation;
    const accept = getHeader(exchange.request.headers, 'accept');
    const media = chooseMedia(outcome, accept, preferences.example);
    const example = media && this.#exampleFor(outcome, media, preferences, isDynamic);
    const hint =
      media && !example
        ? this.#hintFor(exchange, outcome, media, cause, isDynamic && !preferences.shape)
        : undefined;
    const order = (): ReplyPlan => ({
      status: outcome.status,
      response: outcome.response,
      operation,
      media,
      example,
      accept,
      hint,
      settings: this.settingsFor(exchange, isDynamic, preferences),
      seed: isDynamic ? this.#seedFor(exchange, seed, preferences) : 0,
    });
    if (isDynamic || hint !== undefined || (media && !isReusable(media)))
      return buildReply(order());
    const prepared = getOrCreate(
      this.#preparedFor(operation),
      example ?? media ?? outcome.response,
      () => new Map(),
    );
    return getOrCreate(prepared, outcome.status, () => ({
      ...buildReply(order()),
      isPrepared: true,
    }));
  }

  /** The same, with a body and some headers that another responder has decided on. An empty header is left out. */
  composeWith(
    exchange: Exchange,
    outcome: Outcome,
    bodyFor: (media: Media) => unknown,
    given: Record<string, string>,
  ): Reply {
    const accept = getHeader(exchange.request.headers, 'accept');
    const media = chooseMedia(outcome, accept);
    const names = Object.keys(given).map((name) => name.toLowerCase());
    const response = {
      ...outcome.response,
      headers: outcome.response.headers.filter(({ name }) => !names.includes(name.toLowerCase())),
    };
    const example = media && { value: bodyFor(media), source: media.source };
    const operation = exchange.route?.operation as Operation;
    const reply = buildReply({
      status: outcome.status,
      response,
      operation,
      media,
      example,
      accept,
      settings: {},
      seed: 0,
      hint: undefined,
    });
    return withHeaders(
      reply,
      Object.entries(given).flatMap(([name, value]) =>
        value === '' ? [] : [name, toHeaderValue(value)],
      ),
    );
  }

  async loadVocabulary(): Promise<void> {
    this.#vocabulary = (await import('../generate/vocabulary/index.ts')).vocabulary;
  }

  settingsFor(
    { contract }: Pick<Exchange, 'contract'>,
    isDynamic: boolean,
    { shape }: Preferences = {},
  ): GenerateSettings {
    const { fillProperties, minItems, maxItems } = contract.fakerSettings;
    return {
      vocabulary: isDynamic ? this.#vocabulary : undefined,
      shape,
      fillsMaps: this.#options.jsonSchemaFakerFillProperties ?? fillProperties !== false,
      minItems: typeof minItems === 'number' ? minItems : undefined,
      maxItems: typeof maxItems === 'number' ? maxItems : undefined,
    };
  }

  #seedFor(exchange: Exchange, seed: string | undefined, preferences: Preferences): number {
    // A shape alone does not ask for new data with each request.
    const isRandom = seed === undefined && (preferences.dynamic ?? this.#options.dynamic);
    return isRandom ? (Math.random() * 2 ** 32) | 0 : seedFor(seed ?? '', exchange);
  }

  #exampleFor(
    outcome: Outcome,
    media: Media,
    { example: name }: Preferences,
    isDynamic: boolean,
  ): Example | undefined {
    if (name !== undefined) return namedExample(outcome, media, name);
    const prefersSchema =
      (isDynamic || this.#options.ignoreExamples) && (media.schema ?? media.itemSchema);
    return prefersSchema ? undefined : media.examples[0];
  }

  /** A success repeats the request, and an error says what is known of its cause. */
  #hintFor(
    { route, input }: Exchange,
    { status }: Outcome,
    media: Media,
    cause: string | undefined,
    isBelievable: boolean,
  ): unknown {
    if (status >= 400 && (cause ?? isBelievable))
      return errorHint(status, cause, getOutline(media.schema));
    if (status >= 300) return undefined;
    const operation = route?.operation as Operation;
    const compile = (): Echo =>
      compileEcho(operation, getOutline(media.itemSchema ?? media.schema));
    return getOrCreate(echoesOf(operation), media, compile)(input);
  }
}
