import type { DesignDefinition } from "@svyineq/core";
import { calibratable } from "./calibration/calibrate.ts";
import { multistage } from "./multistage.ts";
import { replicate } from "./replicate.ts";
import { srs } from "./srs.ts";
import { weighted } from "./weighted.ts";

export { psuCoverage } from "./sampling/coverage.ts";
export { clustersOf, nestedPsus } from "./sampling/stages.ts";
export { calibratable };

export const designs: readonly DesignDefinition[] = [srs, weighted, multistage, replicate].map(calibratable);
