import type { DesignDefinition } from "@svyineq/core";
import { calibratable } from "./calibration/calibrate.ts";
import { multistage } from "./multistage.ts";
import { pps } from "./pps.ts";
import { replicate } from "./replicate.ts";
import { srs } from "./srs.ts";
import { twophase } from "./twophase.ts";
import { weighted } from "./weighted.ts";

export { psuCoverage } from "./sampling/coverage.ts";
export { clustersOf, nestedPsus } from "./sampling/stages.ts";

export const designs: readonly DesignDefinition[] = [srs, weighted, multistage, replicate, pps, twophase].map(
  calibratable,
);
