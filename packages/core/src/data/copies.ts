// Signs that a file stacks several copies of one sample, as multiply imputed data does.
import type { Labels } from "../contracts/columns.ts";
import { tally } from "./tally.ts";

const MOST_COPIES = 200;
/** With fewer rows in a copy, a pattern could be chance. */
const FEWEST_ROWS = 20;
const PAIRS_TRIED = 400;

/**
 * The number of implicates, if these labels could number them: all are equally frequent, but for the unimputed
 * copy, 0. Where only the incomplete rows are repeated (Stata's mlong), that one is the largest.
 */
export function implicatesIn({ codes, levels }: Labels): number | undefined {
  if (levels.length > MOST_COPIES + 1) return undefined;
  const imputed = tally(codes, levels.length).filter((size, level) => size > 0 && Number(levels[level]) !== 0);
  return imputed.length > 1 && imputed[0] > 1 && imputed.every((size) => size === imputed[0])
    ? imputed.length
    : undefined;
}

/** Whether most rows agree with their copies in every column, and in some column much more often than with others. */
function repeats(
  columns: readonly ArrayLike<number>[],
  copies: number,
  place: (unit: number, copy: number) => number,
): boolean {
  const units = columns[0].length / copies;
  const tried = Math.min(PAIRS_TRIED, units - 1);
  const agreement = (values: ArrayLike<number>, shift: number): number => {
    let agreeing = 0;
    for (let k = 0; k < tried; k++) {
      const unit = Math.floor((k * (units - 1)) / tried);
      // Within a unit, each copy takes a turn. Across units, the rows compared are as close as they can be.
      const copy = shift === 0 ? 1 + (k % (copies - 1)) : copies - 1;
      agreeing += Number(Object.is(values[place(unit, copy)], values[place(unit + shift, 0)]));
    }
    return agreeing / tried;
  };
  return (
    columns.every((values) => agreement(values, 0) > 0.5) &&
    columns.some((values) => agreement(values, 0) - agreement(values, 1) > 0.45)
  );
}

function isSameInRuns(values: ArrayLike<number>, copies: number): boolean {
  for (let row = 0; row < values.length; row++) if (!Object.is(values[row], values[row - (row % copies)])) return false;
  return true;
}

/**
 * How many times the rows of these columns repeat, block after block or each in a run, if they do. Runs in which no
 * value was imputed may as well be the `members` of households of one size.
 */
export function copiesIn(columns: readonly ArrayLike<number>[]): { copies: number; members: boolean } | undefined {
  const rows = columns[0]?.length ?? 0;
  for (let copies = Math.min(MOST_COPIES, Math.floor(rows / FEWEST_ROWS)); copies > 1; copies--) {
    if (rows % copies !== 0) continue;
    const inBlocks = (unit: number, copy: number): number => unit + (copy * rows) / copies;
    const inRuns = (unit: number, copy: number): number => unit * copies + copy;
    if (repeats(columns, copies, inBlocks)) return { copies, members: false };
    if (repeats(columns, copies, inRuns))
      return { copies, members: columns.every((values) => isSameInRuns(values, copies)) };
  }
  return undefined;
}
