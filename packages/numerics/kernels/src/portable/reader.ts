/** Reads the numbers, names and lists of WebAssembly's binary format. */
export class Reader {
  /** The offset of the next byte. */
  position = 0;

  constructor(private readonly bytes: Buffer) {}

  /** One byte. */
  byte(): number {
    return this.bytes.readUInt8(this.position++);
  }

  /** An integer in LEB128. */
  integer(signed = false): bigint {
    let [value, bits, byte] = [0n, 0, 0x80];
    for (; byte & 0x80; bits += 7) value |= BigInt((byte = this.byte()) & 0x7f) << BigInt(bits);
    return signed ? BigInt.asIntN(bits, value) : value;
  }

  /** A count or an index. */
  index(): number {
    return Number(this.integer());
  }

  /** A double. */
  double(): number {
    return this.bytes.readDoubleLE((this.position += 8) - 8);
  }

  /** A count, and then that many items. */
  list<T>(item: () => T): T[] {
    return Array.from({ length: this.index() }, item);
  }

  /** A name in ASCII. */
  name(): string {
    return String.fromCharCode(...this.list(() => this.byte()));
  }
}
