// What svyineq's own packages need beyond the public API. It changes with them: do not import it elsewhere.

export { calibratable } from "./calibration/calibrate.ts";
export { READY_MADE } from "./ready-made.ts";
export { type Release, release } from "./release.ts";
export type { Spelt } from "./spelling.ts";
