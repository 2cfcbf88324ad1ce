// On a Uint8Array, toString() gives "1,2,3". In Node most bytes are Buffers, so no test there would notice.
// This overload makes any use of its result a type error in the portable code.
interface Uint8Array {
  toString(): void;
}
