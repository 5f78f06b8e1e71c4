// Types that make a misspelt key of a built-in design a compile error.
import type { Column, ColumnSource, Values } from "@svyineq/core";
import type { COMMON_DESIGN_KEYS } from "@svyineq/core/internal";
import type { Calibration } from "./calibration/keys.ts";
import type { multistage } from "./multistage.ts";
import type { pps } from "./pps.ts";
import type { replicate } from "./replicate.ts";
import type { srs } from "./srs.ts";
import type { twophase } from "./twophase.ts";
import type { weighted } from "./weighted.ts";

interface KeysByType {
  srs: Values<typeof srs.keys>;
  weighted: Values<typeof weighted.keys>;
  multistage: Values<typeof multistage.keys>;
  replicate: Values<typeof replicate.keys>;
  pps: Values<typeof pps.keys>;
  twophase: Values<typeof twophase.keys>;
}

type Common = Values<typeof COMMON_DESIGN_KEYS> & { calibration: Calibration };
type Plain = string | number | boolean | readonly unknown[] | Column | ColumnSource | undefined;
type KeyOf<Known> = Known extends unknown ? keyof Known : never;
type ValueOf<Known, K> = Known extends unknown ? (K extends keyof Known ? Known[K] : never) : never;

type Within<Given, Known> = [Known] extends [never]
  ? unknown
  : {
      [K in keyof Given]: K extends KeyOf<Known>
        ? Within<Given[K], Exclude<ValueOf<Known, K>, Plain>>
        : string extends K
          ? unknown
          : K extends string
            ? { readonly "unknown key": K } | undefined
            : unknown;
    };

/** What a built-in design may hold. Where its `type` is known only as a string, the keys of every type are allowed. */
export type Spelt<D> = D extends { readonly type: infer T }
  ? Within<D, Common & KeysByType[T extends keyof KeysByType ? T : keyof KeysByType]>
  : unknown;
