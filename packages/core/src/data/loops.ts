// What other packages may use, in loops of their own or through a `Memory`.
export { type Float, type Floats, type Int, type Ints, type Shorts, whole } from "./portable.ts";
export { addUp, expand } from "./simd.loops.ts";
export { countCodesOutside, findParents } from "./vectors.loops.ts";
