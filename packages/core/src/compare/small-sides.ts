// A test within one sample has the degrees of freedom of all its sides together, which flatters a small side.
import type { Cell } from "../pipeline/cell.ts";
import type { Study } from "../pipeline/study.ts";
import { Scorer } from "../variance/scores.ts";

const FEW_DF = 10;

/** Flags a result if one of its sides has few degrees of freedom, and under half of those that its test is given. */
export function noteSmallSide(cell: Cell, own: number, tested: number): void {
  if (!(cell.variance >= 0 && own < FEW_DF && 2 * own < tested)) return;
  cell.notes.push({
    flag: "small-side",
    message:
      `One of the domains compared has under ${FEW_DF} degrees of freedom of its own, so the comparison looks surer ` +
      "than it is. Merge that domain with another.",
  });
}

/** For the cells of a contrast. */
export function noteSmallSides(study: Study, cells: readonly Cell[]): void {
  const scorer = new Scorer(study);
  for (const cell of cells) {
    const frames = study.framesOf(cell.target, cell.domain);
    const df = frames.map((frame) =>
      frame.cached("degrees of freedom", () => {
        const { active } = scorer.supportOf([frame]);
        return study.design.coverage?.(active).df ?? active.length - 1;
      }),
    );
    noteSmallSide(cell, Math.min(...df), cell.df);
  }
}
