import type { Frame } from "../sample/frame.ts";
import type { Scores } from "../variance/scores.ts";

/** A result's u*, as seen along one of the frames that it is computed on. */
export interface Reading {
  readonly frame: Frame;
  /** The same variable in the whole population. */
  readonly population: Frame;
  readonly weights: Float64Array;
  /** Σ(w·u*)², a rough variance that is known under every method. */
  readonly squares: number;
  /** u* at a place in the frame. */
  readonly at: (place: number) => number;
}

export function scoreAt({ support: { rows }, u }: Scores, frame: Frame, place: number): number {
  const index = rows === frame.rows ? place : rows.indexOf(frame.rows[place]);
  return index < 0 ? 0 : u[index];
}
