/** How often each code from 0 to `length` − 1 occurs. −1, for missing, is not counted. */
export function tally(codes: ArrayLike<number>, length: number): Int32Array {
  const counts = new Int32Array(length);
  for (let i = 0; i < codes.length; i++) if (codes[i] >= 0) counts[codes[i]]++;
  return counts;
}
