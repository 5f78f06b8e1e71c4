// All that a file named *.loops.ts may use, besides other such files. Those are written in the part of TypeScript that
// AssemblyScript compiles too, with assembly/portable.ts in this file's place. The two then agree to the last bit, if a
// loop reads only within its arrays, and divides no Int by an Int.

/** It must fit 32 bits. */
export type Int = number;
export type Float = number;

/** Cells alone, with no length and no methods. */
interface Cells<Name> {
  readonly [Symbol.toStringTag]: Name;
  [place: Int]: number;
}

export type Floats = Cells<"Float64Array">;
export type Ints = Cells<"Int32Array">;
export type Shorts = Cells<"Uint16Array">;
export type Bytes = Cells<"Uint8Array">;

/** Rounds towards zero. */
export const whole = (x: Float): Int => x | 0;

export const log: (x: Float) => Float = Math.log;
