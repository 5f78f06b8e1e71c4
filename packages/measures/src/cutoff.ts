import type { Sample, Stat } from "@svyineq/core";
import { Decimal } from "decimal.js";
import { positiveMean, positiveMedian } from "./guards.ts";

// Its own settings, so that a program that configures decimal.js cannot move a cut-off.
const Exact = Decimal.clone({ defaults: true, precision: 40 });

export interface Anchor {
  readonly of: "median" | "mean" | "value";
  readonly reference: "domain" | "population";
}

/** A mean that is a short decimal but for the rounding of its sum is taken as that decimal. */
function tidy(mean: number): Decimal {
  const rounded = new Exact(mean).toSignificantDigits(15);
  return rounded.precision() <= 10 ? rounded : new Exact(mean);
}

/** multiple × anchor, in decimal arithmetic: in binary, 0.7 × 41000 falls under 28700 and a whole heap changes group. */
export function cutoff(sample: Sample, { of, reference }: Anchor, multiple: number): Stat {
  if (of === "value") return sample.constant(multiple);
  const base = reference === "population" ? sample.population : sample;
  const anchor = of === "median" ? positiveMedian(base) : positiveMean(base);
  return anchor.map(
    (value) => (of === "mean" ? tidy(value) : new Exact(value)).mul(multiple).toNumber(),
    () => multiple,
  );
}
