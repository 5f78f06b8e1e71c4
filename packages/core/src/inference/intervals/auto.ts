import { bootstrapT, percentile } from "./ranked.ts";
import { student } from "./symmetric.ts";
import { woodruff } from "./woodruff.ts";

export const INTERVALS = [student, woodruff, percentile, bootstrapT];
