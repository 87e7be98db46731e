import { createHash } from 'node:crypto';

/** A thread can be stopped only between two pieces. */
const PIECE_BYTES = 2 ** 23;
const ZERO_BLOCK = new Uint8Array(2 ** 16);

/** A number stands for so many zeros, which need not be read from memory that nothing has touched yet. */
export type Hashed = Uint8Array | number;

export function sha256(data: Hashed): string {
  const hash = createHash('sha256');
  if (typeof data === 'number') {
    for (let left = data; left > 0; left -= ZERO_BLOCK.length) hash.update(ZERO_BLOCK.subarray(0, left));
  } else {
    for (let start = 0; start < data.length; start += PIECE_BYTES)
      hash.update(data.subarray(start, start + PIECE_BYTES));
  }
  return hash.digest('hex');
}
