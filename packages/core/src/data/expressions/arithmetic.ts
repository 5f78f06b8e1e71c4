// Operations on whole columns. An array of one value stands for a constant.
//
// "Strict" arithmetic tells two things apart: NaN is a missing value, and Infinity is a result that has no finite
// value, such as 0/0 or log(0), and all that is made from it. A comparison with a missing value is then missing too.

const [ADD, SUBTRACT, MULTIPLY, DIVIDE, POWER, MIN, MAX, ROUND] = [0, 1, 2, 3, 4, 5, 6, 7];
const [EQUAL, UNEQUAL, LESS, AT_MOST, GREATER, AT_LEAST, AND, OR] = [8, 9, 10, 11, 12, 13, 14, 15];
const OPERATORS = "+ - * / ^ min max round == != < <= > >= and or".split(" ");

/** All ones for a column and 0 for a constant, so that `values[row & mask]` serves both. */
export const maskOf = (values: ArrayLike<number>): number => (values.length === 1 ? 0 : -1);
export const lengthOf = (all: readonly ArrayLike<number>[]): number =>
  all.find(({ length }) => length !== 1)?.length ?? 1;

/** Halves go away from zero. The nudge makes a half of 1.005, which is stored as a little less. */
function round(x: number, digits: number): number {
  const scale = 10 ** Math.abs(digits);
  const whole = Math.sign(x) * Math.round(Math.abs(digits < 0 ? x / scale : x * scale) * (1 + Number.EPSILON));
  return (digits < 0 ? whole * scale : whole / scale) + 0;
}

function operate(operator: number, a: number, b: number): number {
  // biome-ignore format: a table
  switch (operator) {
    case ADD: return a + b;
    case SUBTRACT: return a - b;
    case MULTIPLY: return a * b;
    case DIVIDE: return a / b;
    case POWER: return Number.isNaN(a) ? NaN : a ** b;
    case MIN: case AND: return Math.min(a, b);
    case MAX: case OR: return Math.max(a, b);
    case ROUND: return round(a, b);
    case EQUAL: return +(a === b);
    case UNEQUAL: return +(Math.abs(a - b) > 0);
    case LESS: return +(a < b);
    case AT_MOST: return +(a <= b);
    case GREATER: return +(a > b);
    case AT_LEAST: return +(a >= b);
    default: return NaN;
  }
}

/** Where an operand is not finite. One false side settles "and", and one true side "or". */
function unknown(operator: number, a: number, b: number): number {
  if (operator === AND && (a === 0 || b === 0)) return 0;
  if (operator === OR && (a === 1 || b === 1)) return 1;
  return Number.isNaN(a) || Number.isNaN(b) ? NaN : Infinity;
}

/** `spare`, if it has the right length, takes the result. It may be one of the operands. */
export function combine(
  symbol: string,
  a: Float64Array,
  b: Float64Array,
  strict: boolean,
  spare?: Float64Array,
): Float64Array {
  const [operator, length, aMask, bMask] = [OPERATORS.indexOf(symbol), lengthOf([a, b]), maskOf(a), maskOf(b)];
  const out = spare?.length === length ? spare : new Float64Array(length);
  for (let row = 0; row < length; row++) {
    const x = a[row & aMask];
    const y = b[row & bMask];
    const value = operate(operator, x, y);
    if (!strict) out[row] = value;
    else if (Number.isFinite(x) && Number.isFinite(y)) out[row] = Number.isFinite(value) ? value : Infinity;
    else out[row] = unknown(operator, x, y);
  }
  return out;
}

export function transform(f: (x: number) => number, values: Float64Array, strict: boolean): Float64Array {
  if (!strict) return values.map((x) => f(x));
  return values.map((x) => {
    if (!Number.isFinite(x)) return Number.isNaN(x) ? NaN : Infinity;
    const value = f(x);
    return Number.isFinite(value) ? value : Infinity;
  });
}

export function choose(condition: Float64Array, a: Float64Array, b: Float64Array): Float64Array {
  const out = new Float64Array(lengthOf([condition, a, b]));
  const [mask, aMask, bMask] = [maskOf(condition), maskOf(a), maskOf(b)];
  for (let row = 0; row < out.length; row++) {
    const met = condition[row & mask];
    out[row] = met === 1 ? a[row & aMask] : met === 0 ? b[row & bMask] : met;
  }
  return out;
}

export function coalesce(a: Float64Array, b: Float64Array): Float64Array {
  const out = new Float64Array(lengthOf([a, b]));
  const [aMask, bMask] = [maskOf(a), maskOf(b)];
  for (let row = 0; row < out.length; row++) out[row] = Number.isNaN(a[row & aMask]) ? b[row & bMask] : a[row & aMask];
  return out;
}

/** The band that each value lies in, from 1. A limit belongs to the band above it. */
export function bandsOf(values: Float64Array, limits: readonly number[]): Float64Array {
  return transform((x) => 1 + limits.reduce((passed, limit) => passed + Number(x >= limit), 0), values, true);
}
