// Transforms for convolution: the spectrum is kept in bit-reversed order, so no pass is spent on sorting it.

/** Entry half + k holds e^(−iπk/half), for each power of two `half` that has been needed. */
let cosines = new Float64Array(1);
let sines = new Float64Array(1);

function prepare(length: number): void {
  const known = cosines.length;
  if (length <= known) return;
  const [cos, sin] = [new Float64Array(length), new Float64Array(length)];
  cos.set(cosines);
  sin.set(sines);
  for (let half = known; half < length; half *= 2)
    for (let k = 0; k < half; k++) {
      cos[half + k] = Math.cos((Math.PI * k) / half);
      sin[half + k] = -Math.sin((Math.PI * k) / half);
    }
  [cosines, sines] = [cos, sin];
}

/** Blocks up to this length are finished pass by pass; longer ones are split first, to stay in the cache. */
const BLOCK = 1024;

function forwardPass(re: Float64Array, im: Float64Array, from: number, to: number, half: number): void {
  const cos = cosines;
  const sin = sines;
  for (let start = from; start < to; start += 2 * half)
    for (let a = start, b = start + half, k = half; k < 2 * half; a++, b++, k++) {
      const x = re[a]! - re[b]!;
      const y = im[a]! - im[b]!;
      re[a]! += re[b]!;
      im[a]! += im[b]!;
      re[b] = x * cos[k]! - y * sin[k]!;
      im[b] = x * sin[k]! + y * cos[k]!;
    }
}

function inversePass(re: Float64Array, im: Float64Array, from: number, to: number, half: number): void {
  const cos = cosines;
  const sin = sines;
  for (let start = from; start < to; start += 2 * half)
    for (let a = start, b = start + half, k = half; k < 2 * half; a++, b++, k++) {
      const x = re[b]! * cos[k]! + im[b]! * sin[k]!;
      const y = im[b]! * cos[k]! - re[b]! * sin[k]!;
      re[b] = re[a]! - x;
      im[b] = im[a]! - y;
      re[a]! += x;
      im[a]! += y;
    }
}

/** The discrete Fourier transform in place, of `length` entries (a power of two), left in bit-reversed order. */
export function fft(re: Float64Array, im: Float64Array, length: number, from: number = 0): void {
  prepare(length);
  if (length <= BLOCK) {
    for (let half = length >> 1; half >= 1; half >>= 1) forwardPass(re, im, from, from + length, half);
    return;
  }
  forwardPass(re, im, from, from + length, length >> 1);
  fft(re, im, length >> 1, from);
  fft(re, im, length >> 1, from + (length >> 1));
}

/** Undoes `fft`, but for a factor `length`. */
export function inverseFft(re: Float64Array, im: Float64Array, length: number, from: number = 0): void {
  prepare(length);
  if (length <= BLOCK) {
    for (let half = 1; half < length; half *= 2) inversePass(re, im, from, from + length, half);
    return;
  }
  inverseFft(re, im, length >> 1, from);
  inverseFft(re, im, length >> 1, from + (length >> 1));
  inversePass(re, im, from, from + length, length >> 1);
}
