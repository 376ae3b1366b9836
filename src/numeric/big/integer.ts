const view = new DataView(new ArrayBuffer(8));

/** The number of bits of |n|. A caller who knows an upper `bound` on it saves a search. */
export function bitLength(n: bigint, bound: number = 1000): number {
  if (n === 0n) return 0;
  const dropped = Math.max(0, bound - 1000);
  const size = n < 0n && dropped > 0 ? -n : n;
  const top = Math.abs(Number(dropped > 0 ? size >> BigInt(dropped) : size));
  if (top === 0) return bitLength(size, dropped);
  if (top === Infinity) return bitLength(size, size.toString(16).length * 4);
  view.setFloat64(0, top);
  const high = view.getUint32(0);
  const length = (high >>> 20) - 1022 + dropped;
  // Number() may have rounded up to a power of two.
  const isSuspect = top > 2 ** 53 && (high & 0xfffff) === 0 && view.getUint32(4) === 0;
  return isSuspect && (n < 0n ? -n : n) < powerOfTwo(length - 1) ? length - 1 : length;
}

const powersOfTwo = new Array<bigint | undefined>(4096).fill(undefined);

export function powerOfTwo(n: number): bigint {
  return n < powersOfTwo.length ? (powersOfTwo[n] ??= 1n << BigInt(n)) : 1n << BigInt(n);
}

/** n·2^count to the nearest integer, ties away from zero. */
export function shift(n: bigint, count: number): bigint {
  if (count >= 0) return count === 0 ? n : n << BigInt(count);
  return ((n < 0n ? n - 1n : n) + powerOfTwo(-count - 1)) >> BigInt(-count);
}

/** ⌊√n⌋ for n ≥ 0: one Newton step from the root of the upper half. */
export function integerSqrt(n: bigint, length: number = bitLength(n)): bigint {
  if (length <= 50) return BigInt(Math.floor(Math.sqrt(Number(n))));
  const quarter = (length >> 2) - 1;
  const guess = integerSqrt(n >> BigInt(2 * quarter), length - 2 * quarter) << BigInt(quarter);
  const root = (guess + n / guess) >> 1n;
  return root * root > n ? root - 1n : root;
}
