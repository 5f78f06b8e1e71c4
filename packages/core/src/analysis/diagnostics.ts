// Each diagnostic reads u* at a few rows, and facts that are found once for a ranking. Only a top code costs a pass.
import { type Remedies, remediesOf } from "../inference/flags/advice.ts";
import { heapsNear, suggestedBandwidth } from "../inference/flags/heaping.ts";
import { type Reading, scoreAt } from "../inference/flags/reading.ts";
import { leansOnHeavyTail } from "../inference/flags/tails.ts";
import { dependsOnTopCode, reachesTopCode, topCodeOf } from "../inference/flags/top-code.ts";
import { movesWhenUncoded } from "../inference/flags/uncoded.ts";
import type { Linearization } from "../variance/linearizer.ts";
import type { Cell, Note } from "./cell.ts";
import type { Study } from "./study.ts";

/** (Σz²)²/Σz⁴ is the number of rows that would give the variance if they shared it equally. */
const FEWEST_ROWS = 3;

const rounded = (bandwidth: number, { resampling }: Remedies): Note => ({
  flag: "heaped",
  message:
    "Values are heaped near a quantile or a cut-off, so the estimate moves in jumps and its standard error can be " +
    `far off. ${resampling ? `Use ${resampling}; if` : "If"} the heaps come from rounding, add --smooth ${bandwidth}.`,
});
const FLOOR: Note = {
  flag: "heaped",
  message:
    "A quantile or a cut-off lies at or next to a heap at zero or at the smallest value, so its standard error can " +
    "be far off. Report the share in that heap, and analyse the other rows with --where.",
};
const TOP_CODED: Note = {
  flag: "top-coded",
  message:
    "Many rows share the largest value, which looks like a top code. The estimate describes the coded values, and " +
    "its interval does not allow for what the code hides. Prefer quantiles and cut-offs that lie below it.",
};
const fewRows = ({ studentizing }: Remedies): Note => ({
  flag: "few-rows",
  message:
    "A few rows carry most of the variance, so the interval may be too short. Check the extreme values and weights; " +
    `widen a small domain${studentizing ? `, or use ${studentizing}` : ""}.`,
});
const heavyTail = ({ studentizing }: Remedies): Note => ({
  flag: "few-rows",
  message:
    "The estimate leans on the few rows in a heavy tail, and most samples miss the furthest, so the interval is " +
    `likely too short. Use ${studentizing ? `${studentizing}, or ` : ""}a measure less sensitive to that tail.`,
});

function readingsOf({ moments }: Linearization, { target, domain }: Cell, study: Study): Reading[] {
  const readings: Reading[] = [];
  for (const call of target.calls) {
    for (const side of study.plan.contrast ? ([0, 1] as const) : [undefined]) {
      const ranking = study.rankings.of(call, domain, side);
      if (readings.some((reading) => reading.ranking === ranking)) continue;
      readings.push({
        ranking,
        population: study.rankings.population(call),
        weights: study.weightsOf(ranking),
        squares: moments.z2,
        at: (place) => scoreAt(moments.scores, ranking, place),
      });
    }
  }
  return readings;
}

function atPoints({ points }: Linearization, study: Study, smooth = 0): Note[] {
  const notes: Note[] = [];
  for (const { sample, x } of points) {
    const population = sample.population.ranking;
    if (x >= topCodeOf(sample.ranking, population)) notes.push(TOP_CODED);
    for (const kind of heapsNear(sample, x, population)) {
      if (kind !== "rounded") notes.push(kind === "top" ? TOP_CODED : FLOOR);
      else if (2 * smooth < suggestedBandwidth(population))
        notes.push(rounded(suggestedBandwidth(population), remediesOf(study)));
    }
  }
  return notes;
}

/** What makes a result's standard error or interval doubtful. */
export function diagnose(linearization: Linearization, cell: Cell, study: Study): Note[] {
  const { z2, z4 } = linearization.moments;
  const readings = readingsOf(linearization, cell, study);
  const notes = atPoints(linearization, study, study.plan.options.smooth);
  const coded = notes.includes(TOP_CODED) ? [] : readings.filter(reachesTopCode);
  if (coded.length > 0 && (coded.some(dependsOnTopCode) || movesWhenUncoded(cell, Math.sqrt(z2), study)))
    notes.push(TOP_CODED);
  if (readings.some(leansOnHeavyTail)) notes.push(heavyTail(remediesOf(study)));
  else if (z2 * z2 < FEWEST_ROWS * z4) notes.push(fewRows(remediesOf(study)));
  return notes;
}
