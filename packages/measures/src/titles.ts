// Words for the measures' titles.

/** "10%" for 0.1. */
export const percentage = (proportion: number): string => `${Number((100 * proportion).toPrecision(6))}%`;

const figure = (value: number): string => String(value).replace(/(?<=^-?\d+)(?=(\d{3})+(\.|$))/g, ",");

/** "90th percentile". */
export function percentile(p: number): string {
  const rank = percentage(p).slice(0, -1);
  return `${rank}${/^1\d$|\./.test(rank) ? "th" : (["th", "st", "nd", "rd"][Number(rank) % 10] ?? "th")} percentile`;
}

/** "60% of the median", or an amount. */
export const cutoffTitle = (of: string, multiple: number): string =>
  of === "value" ? figure(multiple) : `${percentage(multiple)} of the ${of}`;

/** "the top 10%", "those at 50% to 200% of the median". */
export function groupTitle({ of, from, to }: { of: string; from?: number; to?: number }): string {
  if (of === "quantile") {
    const [low, high] = [from ?? 0, to ?? 1];
    if (low === 0) return `the bottom ${percentage(high)}`;
    if (high === 1) return `the top ${percentage(1 - low)}`;
    if (Math.abs(low + high - 1) < 1e-12) return `the middle ${percentage(high - low)}`;
    return `percentiles ${percentage(low).slice(0, -1)} to ${percentage(high).slice(0, -1)}`;
  }
  if (to === undefined) return `those above ${cutoffTitle(of, from ?? 0)}`;
  if (from === undefined) return `those up to ${cutoffTitle(of, to)}`;
  return `those at ${of === "value" ? figure(from) : percentage(from)} to ${cutoffTitle(of, to)}`;
}
