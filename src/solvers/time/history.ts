import { fft, inverseFft } from "../../numeric/fft.js";

/** Terms nearer than this are summed directly. */
const BLOCK = 32;

/** Writes into `out` the two weights that node j has at node n. */
export type Weights = (n: number, j: number, out: Float64Array) => void;

/**
 * The sums Σ_(j<n) w(n, j) v_j for several sequences v that become known one node at a time, with two sets of weights
 * at once. On a uniform mesh w depends on n − j alone for j ≥ 1, and the FFT does it all in O(N log² N).
 */
export class History {
  /** After `sum`: for each sequence, the sum with the first and with the second weights. */
  readonly first: Float64Array;
  readonly second: Float64Array;
  private readonly pair: Float64Array = new Float64Array(2);
  private readonly heads: Float64Array;
  private readonly sequences: { values: Float64Array; farFirst: Float64Array; farSecond: Float64Array }[];
  /** By distance on a uniform mesh; else by node, for the present n. */
  private readonly firstWeights: Float64Array;
  private readonly secondWeights: Float64Array;
  /** For each block length: the spectrum of first + i·second, and room to work. */
  private readonly levels: Map<number, Float64Array[]> = new Map();

  constructor(
    private readonly weights: Weights,
    private readonly steps: number,
    private readonly isUniform: boolean,
    count: number,
  ) {
    const array = (): Float64Array => new Float64Array(steps + 1);
    [this.first, this.second, this.heads] = [new Float64Array(count), new Float64Array(count), new Float64Array(count)];
    this.sequences = Array.from({ length: count }, () => ({ values: array(), farFirst: array(), farSecond: array() }));
    [this.firstWeights, this.secondWeights] = [array(), array()];
    for (let k = 1; isUniform && k < steps; k++) this.keepWeights(k + 1, 1, k);
  }

  private keepWeights(n: number, j: number, at: number): void {
    this.weights(n, j, this.pair);
    this.firstWeights[at] = this.pair[0]!;
    this.secondWeights[at] = this.pair[1]!;
  }

  set(sequence: number, n: number, value: number): void {
    if (n === 0) this.heads[sequence] = value;
    else this.sequences[sequence]!.values[n] = value;
  }

  /** To be called once for each n = 1, 2, …, when the nodes before n are set. Beginning at 1 again starts afresh. */
  sum(n: number): void {
    const { firstWeights, secondWeights, isUniform, pair } = this;
    if (isUniform && n % BLOCK === 0) this.spread(n);
    for (let j = 1; !isUniform && j < n; j++) this.keepWeights(n, j, n - j);
    this.weights(n, 0, pair);
    const nearest = isUniform ? n - (n % BLOCK) : 0;
    for (let k = 0; k < this.sequences.length; k++) {
      const { values, farFirst, farSecond } = this.sequences[k]!;
      let first = farFirst[n]! + pair[0]! * this.heads[k]!;
      let second = farSecond[n]! + pair[1]! * this.heads[k]!;
      for (let j = nearest; j < n; j++) {
        first += firstWeights[n - j]! * values[j]!;
        second += secondWeights[n - j]! * values[j]!;
      }
      this.first[k] = first;
      this.second[k] = second;
      farFirst[n] = farSecond[n] = 0;
    }
  }

  /** With q the largest power of two that divides n, adds what the last q nodes give to the next q. */
  private spread(n: number): void {
    const q = n & -n;
    const count = Math.min(q, this.steps + 1 - n);
    for (const { values, farFirst, farSecond } of this.sequences) {
      if (count > BLOCK / 2)
        this.convolve(values.subarray(n - q, n), farFirst.subarray(n), farSecond.subarray(n), count);
      else
        for (let m = n; m < n + count; m++)
          for (let j = n - q; j < n; j++) {
            farFirst[m]! += this.firstWeights[m - j]! * values[j]!;
            farSecond[m]! += this.secondWeights[m - j]! * values[j]!;
          }
    }
  }

  private convolve(block: Float64Array, first: Float64Array, second: Float64Array, count: number): void {
    const length = 2 * block.length;
    if (!this.levels.has(length)) {
      const arrays = Array.from({ length: 4 }, () => new Float64Array(length));
      arrays[0]!.set(this.firstWeights.subarray(0, length));
      arrays[1]!.set(this.secondWeights.subarray(0, length));
      fft(arrays[0]!, arrays[1]!, length);
      this.levels.set(length, arrays);
    }
    const [weightRe, weightIm, re, im] = this.levels.get(length) as [
      Float64Array,
      Float64Array,
      Float64Array,
      Float64Array,
    ];
    re.fill(0).set(block);
    fft(re, im.fill(0), length);
    for (let k = 0; k < length; k++) {
      const x = re[k]!;
      re[k] = x * weightRe[k]! - im[k]! * weightIm[k]!;
      im[k] = x * weightIm[k]! + im[k]! * weightRe[k]!;
    }
    inverseFft(re, im, length);
    for (let k = 0; k < count; k++) {
      first[k]! += re[block.length + k]! / length;
      second[k]! += im[block.length + k]! / length;
    }
  }
}
