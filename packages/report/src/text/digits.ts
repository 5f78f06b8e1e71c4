const MOST_DECIMALS = 10;
const LARGEST_FIXED = 1e15;

/** The power of ten of a value once it is rounded to `digits`: 0 for 0.996 with two digits. */
function exponentOf(value: number, digits: number): number {
  const text = value.toExponential(digits - 1);
  return Number(text.slice(text.indexOf("e") + 1));
}

/** The decimals that show `digits` significant digits of a value. Negative for tens, hundreds and so on. */
export function decimalsFor(value: number, digits: number): number {
  return value === 0 || !Number.isFinite(value) ? 0 : digits - 1 - exponentOf(value, digits);
}

/** Below this part of the figures compared lies the root of what cancelling their variances leaves behind. */
const COMPARISON_NOISE = 1e-8;

/** Whether a comparison's estimate or standard error is nothing but rounding error, beside the figures compared. */
export function isNoise(value: number | null, figures: readonly (number | null)[]): boolean {
  return Math.abs(value ?? 0) <= COMPARISON_NOISE * Math.max(...figures.map((figure) => Math.abs(figure ?? 0)));
}

const ownDecimals = (value: number | null): number =>
  value === null || Number.isInteger(value) ? 0 : decimalsFor(value, 5);

/** Decimals for an estimate: two digits of its standard error or, without a usable one, five of its own. */
export function suitedDecimals(estimate: number | null, se: number | null): number {
  return se !== null && se > Math.abs(estimate ?? 0) * 1e-12 ? decimalsFor(se, 2) : ownDecimals(estimate);
}

/** The same for a comparison. Without a usable standard error, the `figures` on its scale get five digits. */
export function comparisonDecimals(
  estimate: number | null,
  se: number | null,
  figures: readonly (number | null)[],
): number {
  if (!isNoise(se, figures)) return suitedDecimals(estimate, se);
  const least =
    estimate === null || Number.isInteger(estimate) || isNoise(estimate, figures) ? 0 : decimalsFor(estimate, 2);
  return Math.max(least, ...figures.map(ownDecimals));
}

/** "52,341.5". Whole units are always shown; extreme scales take an exponent. */
export function fixed(value: number, decimals: number): string {
  if (!Number.isFinite(value)) return String(value);
  const size = Math.abs(value);
  if (size >= LARGEST_FIXED || (decimals > MOST_DECIMALS && size < 1e-4)) {
    return value === 0 ? "0" : value.toExponential(Math.min(15, Math.max(1, exponentOf(value, 17) + decimals)));
  }
  const text = size.toFixed(Math.min(20, Math.max(0, decimals)));
  const point = decimals > 0 ? text.indexOf(".") : text.length;
  let grouped = text;
  for (let at = point - 3; at > 0; at -= 3) grouped = `${grouped.slice(0, at)},${grouped.slice(at)}`;
  return value < 0 && /[1-9]/.test(text) ? `-${grouped}` : grouped;
}

/** A figure that has no standard error, such as a cut-off. */
export function plain(value: number, digits = 4): string {
  const text = fixed(value, Number.isInteger(value) ? 0 : decimalsFor(value, digits));
  return text.replace(/(\.\d*[1-9])0+$|\.0+$/, "$1");
}

/** "1,204", or "310 to 1,204" where the values differ as they are shown. */
export function span(values: readonly number[], format: (value: number) => string = plain): string {
  const sorted = values.toSorted((a, b) => a - b);
  return [...new Set([...sorted.slice(0, 1), ...sorted.slice(-1)].map((value) => format(value)))].join(" to ");
}

export function degrees(df: number): string {
  return fixed(df, Number.isInteger(df) || df >= 1000 ? 0 : 1);
}

export function pValue(p: number): string {
  return p < 0.0001 ? "<0.0001" : fixed(p, 4);
}

/** "95%", "99.9%". */
export function percent(proportion: number): string {
  return `${Number((proportion * 100).toPrecision(12))}%`;
}
