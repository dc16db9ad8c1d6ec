export class Random {
  constructor(seed) {
    this.state = Math.imul(seed + 1, 2654435761);
  }

  below(count) {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0;
    return Math.floor((this.state / 2 ** 32) * count);
  }

  chance = (share) => this.below(1000) < 1000 * share;
  pick = (list) => list[this.below(list.length)];
  bytes = (length) => Uint8Array.from({ length: Math.min(Math.max(length, 0), 1 << 16) }, () => this.below(256));

  /** Whole blocks along a side of a level, as a start and a length in texels. */
  span(side) {
    const blocks = Math.ceil(side / 4);
    const start = this.chance(0.5) ? 0 : this.below(blocks);
    return [4 * start, 4 * (this.chance(0.5) ? blocks - start : 1 + this.below(blocks - start))];
  }

  /** In a share of all cases, one or two of the members get one of their odd values. */
  spoil(values, odd, share = 0.3) {
    const spoiled = { ...values };
    for (let count = this.chance(share) ? 1 + this.chance(0.2) : 0; count > 0; count--) {
      const name = this.pick(Object.keys(odd));
      spoiled[name] = this.pick(odd[name]);
    }
    return spoiled;
  }
}

/** Blocks that any transcoder keeps well, since each has one colour. They also suit every format. */
export function flatBlocks(random, length, format) {
  const bytes = new Uint8Array(length);
  for (let at = 0; at < length; at += 8) {
    const [low, high] = [random.below(120), random.below(120)];
    if (/bc[67]/.test(format)) bytes.set(at % 16 ? [] : /bc7/.test(format) ? [64, low, high, low, high, low, 127, 127] : [3, low, high, low & 31], at);
    else bytes.set(/bc2/.test(format) && at % 16 === 0 ? Array(8).fill(0x99) : [low, high], at);
  }
  return bytes;
}
