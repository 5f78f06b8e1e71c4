/** An unsigned or negative integer as `width` bytes. */
export function integer(value, width, little) {
  const bytes = Buffer.alloc(8);
  bytes.writeBigInt64BE(BigInt(value));
  return little ? bytes.subarray(8 - width).reverse() : bytes.subarray(8 - width);
}

export function double(value, little) {
  const bytes = Buffer.alloc(8);
  bytes.writeDoubleBE(value);
  return little ? bytes.reverse() : bytes;
}
