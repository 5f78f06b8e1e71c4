/** 16^(e − 64) / 2^56 for each exponent e. */
const SCALES = Float64Array.from({ length: 128 }, (_, exponent) => 2 ** (4 * (exponent - 64) - 56));

/**
 * The first `width` bytes of an IBM System/360 double: a sign, a 7-bit exponent of 16 and a 56-bit fraction.
 * A zero fraction after ".", "_" or a capital letter is one of SAS's missing values (SAS technical paper TS-140).
 */
export function ibmFloat(view: DataView, at: number, width: number): number {
  const first = view.getUint8(at);
  let high = 0;
  let low = 0;
  if (width === 8) {
    high = view.getUint32(at) & 0xffffff;
    low = view.getUint32(at + 4);
  } else {
    for (let i = 1; i < 4; i++) high = 256 * high + (i < width ? view.getUint8(at + i) : 0);
    for (let i = 4; i < 8; i++) low = 256 * low + (i < width ? view.getUint8(at + i) : 0);
  }
  if (high === 0 && low === 0) {
    return first === 0x2e || first === 0x5f || (first >= 0x41 && first <= 0x5a) ? Number.NaN : 0;
  }
  const size = (high * 2 ** 32 + low) * SCALES[first & 0x7f];
  return first & 0x80 ? -size : size;
}
