export type Operand = Stat | number;

/** An estimate that knows its own u*. Arithmetic on it applies the chain rule. */
export interface Stat {
  /** The plain number. What is computed from it counts as a constant, with no sampling error. */
  readonly value: number;
  add(other: Operand): Stat;
  sub(other: Operand): Stat;
  mul(other: Operand): Stat;
  div(other: Operand): Stat;
  pow(exponent: Operand): Stat;
  /** other − this. */
  subFrom(other: Operand): Stat;
  /** The smaller or the larger, with its u*: that of this estimate if they are equal. */
  min(other: Operand): Stat;
  max(other: Operand): Stat;
  neg(): Stat;
  abs(): Stat;
  sqrt(): Stat;
  log(): Stat;
  log1p(): Stat;
  exp(): Stat;
  expm1(): Stat;
  /** Any other smooth function, given with its derivative. */
  map(f: (x: number) => number, derivative: (x: number) => number): Stat;
}
