// The loops that the command line compiles to WebAssembly, and finds again by their names.
export * from "../data/simd.loops.ts";
export * from "../data/vectors.loops.ts";
export * from "../sample/blocks/moments.loops.ts";
export * from "../sample/blocks/pairs.loops.ts";
export * from "../sample/rows/parts.loops.ts";
export * from "../sample/rows/sort.loops.ts";
export * from "../sample/rows/sums.loops.ts";
export * from "../variance/linearization/scores.loops.ts";
export * from "../variance/replicates/reordering.loops.ts";
