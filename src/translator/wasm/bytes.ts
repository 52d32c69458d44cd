/** No one instruction or number is longer than this, so each checks for room only once. */
const SLACK = 16;

/** A growing run of bytes, with the integer encodings of WebAssembly's binary format. */
export class Bytes {
  length = 0;
  protected buffer: Uint8Array<ArrayBuffer>;
  protected limit: number;

  constructor(capacity = 256) {
    this.buffer = new Uint8Array(capacity + SLACK);
    this.limit = capacity;
  }

  get bytes(): Uint8Array<ArrayBuffer> {
    return this.buffer.subarray(0, this.length);
  }

  byte(value: number): this {
    if (this.length > this.limit) this.grow(0);
    this.buffer[this.length++] = value;
    return this;
  }

  append(bytes: ArrayLike<number>): this {
    if (this.length + bytes.length > this.limit) this.grow(bytes.length);
    this.buffer.set(bytes, this.length);
    this.length += bytes.length;
    return this;
  }

  /** Bytes preceded by their count. */
  sized(bytes: ArrayLike<number>): this {
    return this.unsigned(bytes.length).append(bytes);
  }

  unsigned(value: number): this {
    if (this.length > this.limit) this.grow(0);
    const { buffer } = this;
    let rest = value;
    for (; rest > 0x7f; rest >>>= 7) buffer[this.length++] = rest | 0x80;
    buffer[this.length++] = rest;
    return this;
  }

  signed(value: number): this {
    if (this.length > this.limit) this.grow(0);
    const { buffer } = this;
    let rest = value | 0;
    for (; rest > 0x3f || rest < -0x40; rest >>= 7) buffer[this.length++] = rest | 0x80;
    buffer[this.length++] = rest & 0x7f;
    return this;
  }

  /** A 64-bit integer, given as its halves. It may be padded, which the format allows. */
  signed64(high: number, low: number): this {
    if (high === low >> 31) return this.signed(low);
    if (this.length > this.limit) this.grow(0);
    const { buffer } = this;
    for (let shift = 0; shift < 28; shift += 7) buffer[this.length++] = (low >>> shift) | 0x80;
    buffer[this.length++] = (low >>> 28) | (high << 4) | 0x80;
    return this.signed(high >> 3);
  }

  /** Leaves room for a number that is not yet known, at seven bits a byte, and returns where to `patch` it. */
  reserve(size: number): number {
    if (this.length > this.limit) this.grow(0);
    this.length += size;
    return this.length - size;
  }

  patch(at: number, size: number, value: number): void {
    for (let index = 0; index < size; index++) {
      this.buffer[at + index] = ((value >> (7 * index)) & 0x7f) | (index < size - 1 ? 0x80 : 0);
    }
  }

  protected grow(needed: number): void {
    this.limit = 2 * this.limit + needed + SLACK;
    const grown = new Uint8Array(this.limit + SLACK);
    grown.set(this.buffer);
    this.buffer = grown;
  }
}
