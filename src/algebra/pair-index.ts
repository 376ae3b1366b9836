/** Numbers pairs of small integers 0, 1, 2, … in the order first seen; an open-addressing hash for the hot loops. */
export class PairIndex {
  readonly firsts: number[] = [];
  readonly seconds: number[] = [];
  /** One more than the pair's number; 0 marks an empty slot. */
  private slots: Int32Array = new Int32Array(16);

  /** The pair's number; it equals the previous count of pairs if the pair is new. */
  indexOf(first: number, second: number): number {
    const slot = this.find(first, second);
    const found = this.slots[slot]!;
    if (found !== 0) return found - 1;
    this.seconds.push(second);
    const count = (this.slots[slot] = this.firsts.push(first));
    if (2 * count > this.slots.length) this.grow();
    return count - 1;
  }

  private find(first: number, second: number): number {
    const { slots, firsts, seconds } = this;
    const mask = slots.length - 1;
    const mixed = Math.imul(first, 0x9e3779b1) + Math.imul(second, 0x85ebca6b);
    for (let slot = (mixed ^ (mixed >>> 15)) & mask; ; slot = (slot + 1) & mask) {
      const found = slots[slot]!;
      if (found === 0 || (firsts[found - 1] === first && seconds[found - 1] === second)) return slot;
    }
  }

  private grow(): void {
    this.slots = new Int32Array(4 * this.slots.length);
    for (let j = 0; j < this.firsts.length; j++) this.slots[this.find(this.firsts[j]!, this.seconds[j]!)] = j + 1;
  }
}
