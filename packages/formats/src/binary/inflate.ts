import type { ZlibOptions } from "node:zlib";

/** The inflated bytes, or undefined unless they are intact and exactly `size`. No more than `size` is ever made. */
export function inflateExactly(
  inflate: (bytes: Buffer, options: ZlibOptions) => Buffer,
  bytes: Buffer,
  size: number,
): Buffer | undefined {
  try {
    const inflated = inflate(bytes, { maxOutputLength: Math.max(1, size) });
    return inflated.length === size ? inflated : undefined;
  } catch {
    return undefined;
  }
}
