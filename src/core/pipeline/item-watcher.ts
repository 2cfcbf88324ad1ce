import { errorMessage } from '../../base/error-message.ts';
import type { Operation } from '../contract/model.ts';
import { bodyKind } from '../http/media-type.ts';
import { type BodyStream, getHeader, isStream, type Reply } from '../http/message.ts';
import { describesItems, MAX_SEQUENCE_VIOLATIONS } from '../validation/body.ts';
import { findResponseMedia } from '../validation/response.ts';
import { SequenceChecker } from '../validation/sequence.ts';
import { formatPath, type Violation, Violations } from '../validation/violation.ts';

/** Checks the items of a streamed reply as they pass, because such a body may never end. */
export class ItemWatcher {
  /** The first violation of each rule at each place in an item. */
  readonly violations: Violation[] = [];
  readonly #checker: SequenceChecker;
  readonly #maxItemLength: number;
  readonly #decoder = new TextDecoder();
  readonly #seen = new Set<string>();
  #hasGivenUp = false;

  private constructor(checker: SequenceChecker, maxItemLength: number) {
    this.#checker = checker;
    this.#maxItemLength = maxItemLength;
  }

  /** Returns undefined unless the reply is a sequence that is still arriving and has a schema. */
  static create(reply: Reply, operation: Operation, maxBody: number): ItemWatcher | undefined {
    if (!isStream(reply.body) || reply.origin === undefined) return undefined;
    const contentType = getHeader(reply.headers, 'content-type') ?? '';
    const media = bodyKind(contentType) === 'sequence' && findResponseMedia(reply, operation);
    if (!media || !describesItems(media)) return undefined;
    return new ItemWatcher(new SequenceChecker(media, contentType), maxBody);
  }

  /** Returns the reply to send. `report` is called with the new violations of each piece. */
  watch(reply: Reply, report: (violations: Violation[]) => void): Reply {
    const body = reply.body as BodyStream;
    const encoding = getHeader(reply.headers, 'content-encoding') ?? 'identity';
    if (encoding.toLowerCase() !== 'identity') {
      this.#giveUp(
        `a stream that is compressed with ${encoding.slice(0, 40)} cannot be read as it passes`,
      );
      return reply;
    }
    const inspect = (chunk: Uint8Array | undefined): void => {
      const found = this.#inspect(chunk);
      if (found.length > 0) report(found);
    };
    async function* chunks(): AsyncIterable<Uint8Array> {
      for await (const chunk of body.chunks) {
        inspect(chunk);
        yield chunk;
      }
      inspect(undefined);
    }
    return { ...reply, body: { chunks: chunks(), cancel: () => body.cancel() } };
  }

  /** `chunk` is undefined at the end of the body. */
  #inspect(chunk: Uint8Array | undefined): Violation[] {
    if (this.#hasGivenUp) return [];
    const countBefore = this.violations.length;
    try {
      const text = this.#decoder.decode(chunk, { stream: chunk !== undefined });
      for (const item of this.#checker.split(text, chunk === undefined)) {
        const found = new Violations('response');
        this.#checker.check(item, found);
        this.#keepNew(found.list);
      }
      if (this.#checker.pendingLength > this.#maxItemLength) {
        this.#giveUp(`an item is larger than --max-body (${this.#maxItemLength} bytes)`);
      }
    } catch (error) {
      // A bug in our checks must not break the stream.
      this.#giveUp(`apimock failed (${errorMessage(error)})`);
    }
    return this.violations.slice(countBefore);
  }

  #keepNew(violations: Violation[]): void {
    for (const violation of violations) {
      const key = `${violation.rule} ${formatPath(violation.path, true)} ${violation.foundKind}`;
      // Warnings must leave room for errors, as each unknown key of a map can give one.
      const limit =
        violation.severity === 'error' ? 2 * MAX_SEQUENCE_VIOLATIONS : MAX_SEQUENCE_VIOLATIONS;
      if (this.#seen.has(key) || this.#seen.size >= limit) continue;
      this.#seen.add(key);
      this.violations.push(violation);
    }
  }

  #giveUp(reason: string): void {
    const notes = new Violations('response');
    notes.add('unchecked', ['body'], 'a stream that can be read', reason);
    this.violations.push(...notes.list);
    this.#hasGivenUp = true;
  }
}
