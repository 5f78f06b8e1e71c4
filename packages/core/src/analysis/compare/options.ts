import type { DesignSpec } from "../../contracts/design.ts";
import { type Param, param } from "../../contracts/param.ts";
import type { EstimateOptions } from "../options.ts";

export interface CompareOptions extends EstimateOptions {
  /** One sample: two values give the second minus the first. With more, or none, all are tested for equality. */
  readonly between?: { readonly column: string; readonly values?: readonly (string | number)[] };
  /** Two samples: they share PSUs, or their replicates are paired. */
  readonly overlap?: boolean;
  /** Two samples: the second one's design, where its columns or its replicate table differ. */
  readonly newDesign?: DesignSpec;
  /** Two samples: the second one's variable, where it has another name or must be deflated. */
  readonly newY?: string | readonly string[];
  /** The second over the first, in place of their difference. */
  readonly ratio?: boolean;
  /** The rate of growth a year over this many, in place of the difference. */
  readonly years?: number;
  /** Splits the change in each poverty measure into growth and redistribution. */
  readonly decompose?: boolean;
  /** Adds a Wald test of all the measures at once. */
  readonly joint?: boolean;
  /** Adds the Lorenz ordinates, and a verdict on dominance. */
  readonly dominance?: boolean;
  /** Adds a poverty measure at a list of points, such as "tip(p=[0.1, 0.2])", and a verdict on dominance. */
  readonly povertyDominance?: string;
}

export const COMPARE_KEYS = {
  between: param.object(
    { column: param.column("labels"), values: param.list(param.text(), { default: [] }) },
    { optional: true, description: "The column, and its values to compare" },
  ),
  overlap: param.boolean({ default: false, description: "The samples share PSUs" }),
  newDesign: param.unchecked({ optional: true, description: "The second sample's design" }),
  newY: param.list(param.text(), {
    optional: true,
    description: "The second sample's variable, such as income / 1.08",
  }),
  ratio: param.boolean({ default: false, description: "Give ratios in place of differences" }),
  years: param.number({ above: 0, optional: true, description: "Give rates of growth a year, over this many" }),
  decompose: param.boolean({ default: false, description: "Split changes in poverty into growth and redistribution" }),
  joint: param.boolean({ default: false, description: "Test all the measures at once" }),
  dominance: param.boolean({ default: false, description: "Test for Lorenz dominance" }),
  povertyDominance: param.text({ optional: true, description: "Test for dominance on this poverty curve" }),
} satisfies Record<Exclude<keyof CompareOptions, keyof EstimateOptions>, Param>;
