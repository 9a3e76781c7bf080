import { enlarged } from "@optatc/linalg";

/** Numbers integer triples in the order in which they are added. */
export class SiteIndex {
  /** The number of sites. */
  count = 0;
  /** Three integers for each site, then spare room. */
  coordinates: Int32Array = new Int32Array(3 * 256);
  private slots: Int32Array = new Int32Array(1024).fill(-1);

  /** The number of a site, or −1. */
  find(i: number, j: number, k: number): number {
    return this.slots[this.slotOf(i, j, k)];
  }

  /** The number of a site, which is added if it is new. */
  add(i: number, j: number, k: number): number {
    const slot = this.slotOf(i, j, k);
    if (this.slots[slot] >= 0) return this.slots[slot];
    const site = this.count++;
    if (3 * site === this.coordinates.length)
      this.coordinates = enlarged(this.coordinates, new Int32Array(6 * site));
    this.coordinates[3 * site] = i;
    this.coordinates[3 * site + 1] = j;
    this.coordinates[3 * site + 2] = k;
    this.slots[slot] = site;
    if (2 * this.count > this.slots.length) this.rehash();
    return site;
  }

  private slotOf(i: number, j: number, k: number): number {
    const { slots, coordinates } = this;
    const mask = slots.length - 1;
    let hash = Math.imul(i, 0x9e3779b1) + Math.imul(j, 0x85ebca6b) + Math.imul(k, 0xc2b2ae35);
    hash = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d);
    for (let slot = (hash ^ (hash >>> 14)) & mask; ; slot = (slot + 1) & mask) {
      const at = 3 * slots[slot];
      if (at < 0 || (coordinates[at] === i && coordinates[at + 1] === j && coordinates[at + 2] === k))
        return slot;
    }
  }

  private rehash(): void {
    const { coordinates } = this;
    this.slots = new Int32Array(4 * this.slots.length).fill(-1);
    for (let site = 0; site < this.count; site++) {
      this.slots[this.slotOf(coordinates[3 * site], coordinates[3 * site + 1], coordinates[3 * site + 2])] =
        site;
    }
  }
}
