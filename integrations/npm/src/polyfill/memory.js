// Counting the memory of the textures that stand in for BC.

/** @typedef {{ bytes: number, bcBytes: number }} Memory */

/** @type {Memory} */
export const total = { bytes: 0, bcBytes: 0 };

/** Some memory, which also counts in that of its owner. */
export class Account {
  bytes = 0;
  bcBytes = 0;
  #owner;

  /** @param {Account} [owner] */
  constructor(owner) {
    this.#owner = owner;
  }

  /** @param {Memory} change */
  add({ bytes, bcBytes }) {
    if (this.isClosed) return;
    const sums = this.#owner ? [this] : [this, total];
    for (const sum of sums) [sum.bytes, sum.bcBytes] = [sum.bytes + bytes, sum.bcBytes + bcBytes];
    this.#owner?.add({ bytes, bcBytes });
  }

  /** For what is deleted or lost. */
  close() {
    this.add({ bytes: -this.bytes, bcBytes: -this.bcBytes });
    this.isClosed = true;
  }

  /** @param {object} texture Its account closes when it is collected, if not before. */
  openFor(texture) {
    const account = new Account(this);
    collected.register(texture, account);
    return account;
  }
}

const collected = new FinalizationRegistry((/** @type {Account} */ account) => account.close());
