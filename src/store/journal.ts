import type { Entered, Entry } from './store.ts';

/** What a slot costs beside its bytes, roughly. */
const OVERHEAD = 300;

/** Not if it is small, or a slice of some larger buffer, which a copy lets go of. */
const isWorthHolding = (body: Buffer): boolean => body.length >= 4096 && body.length * 2 > body.buffer.byteLength;

/** An array that is written over keeps its memory. */
function overwrite<Item>(target: Item[], items: readonly Item[]): void {
  for (let i = 0; i < items.length; i++) target[i] = items[i] as Item;
  if (target.length > items.length) target.length = items.length;
}

/**
 * Holds one entry after another, in bytes outside the JavaScript heap. Objects that outlive their request
 * make V8 grow its young heap, which on Node 24 doubles the memory of a busy server.
 */
class Slot {
  size = 0;
  next: Slot | undefined;
  /** An entry that has been read still points into the bytes, so they must not be written over. */
  wasRead = false;
  #bytes = Buffer.alloc(0);
  #textLength = 0;
  /** A number is the length of a body that follows the text in the bytes. */
  readonly #bodies: (Buffer | number)[] = [];
  readonly #shared: unknown[] = [];
  #read: Entry['read'];

  constructor({ read }: Entry) {
    this.#read = read;
  }

  fill({ text, bodies, shared, read }: Entry): this {
    let [needed, held] = [Buffer.byteLength(text), 0];
    for (const body of bodies) {
      if (isWorthHolding(body)) held += body.length;
      else needed += body.length;
    }
    // With room to spare, so that the next entry is likely to fit.
    if (needed > this.#bytes.length || needed * 8 + 256 < this.#bytes.length)
      this.#bytes = Buffer.allocUnsafeSlow(needed + Math.min(needed >> 1, 4096));
    this.#textLength = this.#bytes.write(text);
    let end = this.#textLength;
    const keep = (body: Buffer): Buffer | number => {
      if (isWorthHolding(body)) return body;
      this.#bytes.set(body, end);
      end += body.length;
      return body.length;
    };
    overwrite(this.#bodies, bodies.map(keep));
    overwrite(this.#shared, shared);
    this.#read = read;
    this.size = OVERHEAD + this.#bytes.length + held;
    return this;
  }

  read(): Entered {
    this.wasRead = true;
    let end = this.#textLength;
    const bodies = this.#bodies.map((body) => {
      if (typeof body !== 'number') return body;
      end += body;
      return this.#bytes.subarray(end - body, end);
    });
    return this.#read({ text: this.#bytes.toString('utf8', 0, this.#textLength), bodies, shared: this.#shared });
  }
}

/** The entries of one sandbox, oldest first. */
export class Journal {
  size = 0;
  length = 0;
  #oldest: Slot | undefined;
  #newest: Slot | undefined;
  #spare: Slot | undefined;

  push(entry: Entry): void {
    this.#link((this.#spare ?? new Slot(entry)).fill(entry));
    this.#spare = undefined;
  }

  dropOldest(): void {
    const oldest = this.#unlink();
    // Nothing counts a spare, so it must be small.
    if (oldest && !oldest.wasRead && oldest.size < 65_536) this.#spare = oldest;
  }

  keepOnly(isKept: (entry: Entered) => boolean): void {
    for (let left = this.length; left > 0; left--) {
      const slot = this.#unlink() as Slot;
      if (isKept(slot.read())) this.#link(slot);
    }
  }

  read(last = Infinity): Entered[] {
    const entries: Entered[] = [];
    for (let slot = this.#oldest, left = this.length; slot; slot = slot.next, left--)
      if (left <= last) entries.push(slot.read());
    return entries;
  }

  #link(slot: Slot): void {
    if (this.#newest) this.#newest.next = slot;
    this.#oldest ??= slot;
    this.#newest = slot;
    this.size += slot.size;
    this.length++;
  }

  #unlink(): Slot | undefined {
    const slot = this.#oldest;
    if (!slot) return undefined;
    this.#oldest = slot.next;
    slot.next = undefined;
    if (slot === this.#newest) this.#newest = undefined;
    this.size -= slot.size;
    this.length--;
    return slot;
  }
}
