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

/** Thousands of domains ask in turn for the same national line, and decimal arithmetic is slow. */
let last = { of: "", value: NaN, multiple: NaN, product: NaN };

function times(of: Anchor["of"], value: number, multiple: number): number {
  if (last.of !== of || last.value !== value || last.multiple !== multiple)
    last = { of, value, multiple, product: (of === "mean" ? tidy(value) : new Exact(value)).mul(multiple).toNumber() };
  return last.product;
}

/** Twice the median may pass every income of a small sample. Past the larger figure, a multiple is seldom meant. */
const USUAL = 2;
const RARE = 20;

/** An amount or a percentage that is taken as a multiple gives a share of 0 or 1, with a standard error near 0. */
function warnOfMultiple(sample: Sample, of: Anchor["of"], multiple: number, amount: number): void {
  const passes = ({ values }: Sample): boolean => amount > values[values.length - 1];
  const beyond = multiple > USUAL && passes(sample) && passes(sample.population);
  if (!beyond && multiple <= RARE) return;
  sample.warn(
    `A cut-off is ${multiple} times the ${of}${beyond ? ", which is above every value" : ""}. ` +
      "For an amount, add of=value; for a percentage, give a multiple, such as 0.6 for 60%.",
  );
}

/** multiple × anchor, in decimal arithmetic: in binary, 0.7 × 41000 falls under 28700 and a whole heap changes group. */
export function cutoff(sample: Sample, { of, reference }: Anchor, multiple: number): Stat {
  if (of === "value") return sample.constant(multiple);
  const base = reference === "population" ? sample.population : sample;
  const anchor = of === "median" ? positiveMedian(base) : positiveMean(base);
  if (multiple > USUAL) warnOfMultiple(sample, of, multiple, multiple * anchor.value);
  return anchor.map(
    (value) => times(of, value, multiple),
    () => multiple,
  );
}
