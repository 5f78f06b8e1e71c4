// A test within one sample has the degrees of freedom of all its sides together, which flatters a small side.
import { addWarnings, type Estimate } from "../../variance/estimate.ts";

const FEW_DF = 10;

/** Flags a result if one of its sides has few degrees of freedom, and under half of those that its test is given. */
export function flagSmallSide(estimate: Estimate, own: number, tested: number): void {
  if (!(estimate.variance >= 0 && own < FEW_DF && 2 * own < tested)) return;
  addWarnings(estimate, {
    flag: "small-side",
    message:
      `One of the domains compared has under ${FEW_DF} degrees of freedom of its own, so the comparison looks surer ` +
      "than it is. Merge that domain with another.",
  });
}
