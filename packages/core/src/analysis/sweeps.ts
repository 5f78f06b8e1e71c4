import type { Sweep } from "../data/memory.ts";
import { gatherCodeRows, gatherRows } from "../data/vectors.ts";
import { fillLogs } from "../sample/blocks/moments.ts";
import { addRunningDistances, gapBlocks, offsetBlocks } from "../sample/blocks/pairs.ts";
import { addVector, fillRun } from "../sample/linear/terms.ts";
import { sumBlocks } from "../sample/rows/cumulative.ts";
import { addTerm, dotTermBlocks } from "../sample/rows/income-terms.ts";
import { dealToGroups, gatherGroups, narrowCodes } from "../sample/rows/parts.ts";
import { dealToCells, sortCells } from "../sample/rows/sort.ts";
import { dotBlocks } from "../sample/rows/sums.ts";
import { scatterLanes } from "../variance/linearization/scatter.ts";
import { dealToBins, markBins, orderBins, placeInBins } from "../variance/replicates/reordering.ts";

/** The loops that other threads may be asked to share. They are all of core that such a thread loads. */
export const SWEEPS: readonly Sweep[] = [
  gatherRows,
  gatherCodeRows,
  dealToCells,
  sortCells,
  narrowCodes,
  gatherGroups,
  dealToGroups,
  sumBlocks,
  dotBlocks,
  fillLogs,
  dotTermBlocks,
  addTerm,
  gapBlocks,
  offsetBlocks,
  addRunningDistances,
  fillRun,
  addVector,
  scatterLanes,
  markBins,
  placeInBins,
  dealToBins,
  orderBins,
];
