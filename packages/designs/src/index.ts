import type { DesignDefinition } from "@svyineq/core";
import { multistage } from "./multistage.ts";
import { replicate } from "./replicate.ts";
import { srs } from "./srs.ts";
import { weighted } from "./weighted.ts";

export const designs: readonly DesignDefinition[] = [srs, weighted, multistage, replicate];
