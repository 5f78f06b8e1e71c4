// The slopes of Σw·g(y, θ) in several estimates. Where g jumps in each, as y < a && x < b does, the total has a corner
// if x follows y, and slopes taken one at a time do not add up to the slope along which a and b move together.
import { UndefinedError } from "../../contracts/errors.ts";
import type { Terms } from "../linear/terms.ts";
import { dot } from "../rows/sums.ts";
import { isRough, probesAmong, viewsOf } from "./probes.ts";
import { slopesOf } from "./slopes.ts";
import { Line, type Surface } from "./surface.ts";

/** The estimate at `place` moves, and each other one moves by its multiple of that. */
interface Direction {
  readonly place: number;
  readonly multiples: readonly number[];
  /** The standard error of the movement, as if rows were drawn independently. */
  readonly error: number;
}

/** A corner counts if it lies within `SPAN` standard errors, is `SURE` times its noise, and is `LARGE` beside the SE. */
const [SPAN, SURE, LARGE] = [3, 4, 0.15];

/** Directions in which the estimates err independently: the LDLᵀ factors of their covariance, by Gram–Schmidt. */
function directionsOf(places: readonly number[], errors: readonly Float64Array[]): Direction[] {
  const left = errors.map((z) => z.slice());
  return places.map((place, k) => {
    const own = left[place];
    const variance = dot(own, own);
    const multiples = errors.map(() => 0);
    if (!(variance > 1e-12 * dot(errors[place], errors[place]))) return { place, multiples, error: 0 };
    for (const later of places.slice(k + 1)) {
      multiples[later] = dot(left[later], own) / variance;
      left[later] = left[later].map((z, row) => z - multiples[later] * own[row]);
    }
    return { place, multiples, error: Math.sqrt(variance) };
  });
}

/** The variance of a sum of changes, where rows that share a key change together, as a heap does. */
function noiseOf(changes: Float64Array, keys: Float64Array): number {
  const sums = new Map<number, number>();
  for (let i = 0; i < keys.length; i++) if (changes[i] !== 0) sums.set(keys[i], (sums.get(keys[i]) ?? 0) + changes[i]);
  return [...sums.values()].reduce((total, sum) => total + sum * sum, 0);
}

/** True if a total's slopes on the two sides of the estimate differ so much that no one slope can serve. */
function hasCorner(line: Line, outputs: readonly number[], error: number): boolean {
  const { sample, columns } = line.surface;
  // Smoothed points are many to a row, and would understate the noise. They come with no other columns.
  const { values, weights, sums } = sample.unsmoothed;
  const [middles, ...ends] = [0, -SPAN, SPAN].map((by) => line.valuesAt(line.estimate + by * error, values));
  return outputs.some((output) => {
    const middle = middles[output];
    const sides = ends.map((end) => end[output].map((value, i) => weights[i] * (value - middle[i])));
    const bend = Math.abs(sides[0].reduce((sum, change, i) => sum + change + sides[1][i], 0));
    const mean = dot(weights, middle) / sums.size;
    const z = middle.map((value, i) => weights[i] * (value - mean));
    return (
      bend / (2 * SPAN) > LARGE * Math.sqrt(dot(z, z)) &&
      [values, ...columns].every((keys) => bend > SURE * Math.sqrt(noiseOf(sides[0], keys) + noiseOf(sides[1], keys)))
    );
  });
}

function cornerError({ surface, estimate }: Line): UndefinedError {
  return new UndefinedError(
    `its function of ${surface.sample.ranking.variable} has one slope below the estimate ${estimate} and another above it, ` +
      "as when two cut-offs nearly meet, so it cannot be linearized; use one of the cut-offs, or replicate weights",
  );
}

/** Each estimate's w·u*. It may need the slopes in one estimate at a time, as a root's does. */
export type Errors = (alone: () => number[][]) => readonly Float64Array[];

/** The slopes of each output's total in the first `count` estimates: a row for each output. */
export function gradientOf(
  surface: Surface,
  count: number,
  errors: Errors,
  influence: Terms,
  isRoot = false,
): number[][] {
  const outputs = [...surface.values.keys()];
  const places = Array.from({ length: count }, (_, place) => place);
  const probes = probesAmong(surface);
  const views = places.map((place) => viewsOf(new Line(surface, place), probes, outputs));
  const slopes = outputs.map(() => places.map(() => NaN));
  const measureAlone = (place: number, among: readonly number[]): void => {
    const wanted = views[place].filter(({ output }) => among.includes(output) && Number.isNaN(slopes[output][place]));
    for (const [k, { total }] of slopesOf(wanted, influence).entries()) slopes[wanted[k].output][place] = total;
  };
  const alone = (): number[][] => {
    for (const place of places) measureAlone(place, outputs);
    return slopes;
  };
  // A jump in y alone, which one estimate moves, goes through the density.
  const fewest = surface.columns.length > 0 ? 1 : 2;
  if (count < fewest) return alone();
  const roughIn = outputs.map((output) => places.filter((place) => isRough(views[place][output])));
  const joint = outputs.filter((output) => roughIn[output].length >= fewest);
  if (joint.length === 0) return alone();
  const rough = places.filter((place) => joint.some((output) => roughIn[output].includes(place)));
  const measureAlong = (directions: readonly Direction[]): void => {
    for (const { place, multiples, error } of directions.toReversed()) {
      const line = new Line(surface, place, multiples);
      if (hasCorner(line, joint, error)) throw cornerError(line);
      const own = multiples.some(Boolean) ? viewsOf(line, probes, joint) : joint.map((output) => views[place][output]);
      for (const [k, { total }] of slopesOf(own, influence, isRoot ? error : undefined).entries()) {
        const row = slopes[joint[k]];
        row[place] = rough.reduce(
          (slope, other) => (multiples[other] ? slope - multiples[other] * row[other] : slope),
          total,
        );
      }
    }
  };
  const first = directionsOf(rough, errors(alone));
  measureAlong(first);
  // A root's errors came from slopes that are now better known.
  const second = isRoot ? directionsOf(rough, errors(alone)) : first;
  if (second.some(({ error }, k) => Math.abs(Math.log(error / first[k].error)) > 0.3)) measureAlong(second);
  return alone();
}

/** Each row's slope in the estimate at `place`, for each output. */
export function rowSlopesOf(surface: Surface, place: number, influence: Terms): Float64Array[] {
  const views = viewsOf(new Line(surface, place), probesAmong(surface), [...surface.values.keys()]);
  return slopesOf(views, influence).map(({ rows }) => rows);
}
