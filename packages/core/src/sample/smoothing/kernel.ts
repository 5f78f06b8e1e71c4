/** The half-width of the Epanechnikov kernel whose standard deviation is 1. */
export const REACH = Math.sqrt(5);

/** K⁻¹(p) of Davidson (2018), §3.3, in its sine form. */
const kernelQuantile = (p: number): number => 2 * REACH * Math.sin(Math.asin(2 * p - 1) / 3);

/** The kernel as `count` equally likely points: its quantiles, stretched a little so that their variance is exactly 1. */
export function kernelPoints(count: number): Float64Array {
  const points = Float64Array.from({ length: count }, (_, k) => kernelQuantile((k + 0.5) / count));
  const deviation = Math.sqrt(points.reduce((sum, point) => sum + point * point, 0) / count);
  return points.map((point) => point / deviation);
}
