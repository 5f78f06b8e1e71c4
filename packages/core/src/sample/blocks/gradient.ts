// The slopes of Σw·g(y, θ) in several estimates. Where g jumps in each, as y < a && x < b does, the total has a corner
// if x follows y, and slopes taken one at a time do not add up to the slope along which a and b move together.
import { UndefinedError } from "../../contracts/errors.ts";
import type { Influence } from "../linear/influence.ts";
import { dot } from "../rows/sums.ts";
import type { WeightedSample } from "../sample.ts";
import { type Family, isRough, tolerant } from "./probes.ts";
import { slopeOf } from "./slopes.ts";

/** A function of a row, as it depends on several estimates. */
export interface Surface extends Pick<Family, "sample" | "columns"> {
  readonly estimates: readonly number[];
  readonly at: (y: number, row: number, estimates: readonly number[]) => number;
}

/** The estimate at `place` moves, and each other one moves by its multiple of that. */
interface Direction {
  readonly place: number;
  readonly multiples: readonly number[];
  /** The standard error of the movement, as if rows were drawn independently. */
  readonly error: number;
}

/** A corner counts if it lies within `SPAN` standard errors, is `SURE` times its noise, and is `LARGE` beside the SE. */
const [SPAN, SURE, LARGE] = [3, 4, 0.15];

function along({ sample, columns, estimates, at }: Surface, place: number, multiples: readonly number[] = []): Family {
  const moved = [...estimates];
  return {
    sample,
    columns,
    estimate: estimates[place],
    at(y, row, argument): number {
      for (let k = 0; k < multiples.length; k++) moved[k] = estimates[k] + multiples[k] * (argument - estimates[place]);
      moved[place] = argument;
      return at(y, row, moved);
    },
  };
}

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

/** True if the total's slopes on the two sides of the estimate differ so much that no one slope can serve. */
function hasCorner({ sample, columns, estimate, at }: Family, error: number): boolean {
  // Smoothed points are many to a row, and would understate the noise. They come with no other columns.
  const { values, weights, sums } = sample.unsmoothed;
  const middle = values.map((y, i) => at(y, i, estimate));
  const sides = [-SPAN, SPAN].map((by) =>
    values.map((y, i) => weights[i] * (at(y, i, estimate + by * error) - middle[i])),
  );
  const bend = Math.abs(sides[0].reduce((sum, change, i) => sum + change + sides[1][i], 0));
  const mean = dot(weights, middle) / sums.size;
  const z = middle.map((value, i) => weights[i] * (value - mean));
  return (
    bend / (2 * SPAN) > LARGE * Math.sqrt(dot(z, z)) &&
    [values, ...columns].every((keys) => bend > SURE * Math.sqrt(noiseOf(sides[0], keys) + noiseOf(sides[1], keys)))
  );
}

function cornerError({ ranking }: WeightedSample, estimate: number): UndefinedError {
  return new UndefinedError(
    `its function of ${ranking.variable} has one slope below the estimate ${estimate} and another above it, ` +
      "as when two cut-offs nearly meet, so it cannot be linearized; use one of the cut-offs, or replicate weights",
  );
}

/** The slope in each estimate. `errors` gives each one's w·u*, and `alone` its slope with the others fixed. */
export function gradientOf(
  surface: Surface,
  errors: () => readonly Float64Array[],
  influence: Influence,
  alone = (place: number): number => slopeOf(along(surface, place), influence),
): number[] {
  const places = [...surface.estimates.keys()];
  let rough = places.filter((place) => isRough(tolerant(along(surface, place))));
  if (rough.length === 1 && surface.columns.length === 0) rough = [];
  const slopes = places.map((place) => (rough.includes(place) ? 0 : alone(place)));
  if (rough.length === 0) return slopes;
  for (const { place, multiples, error } of directionsOf(rough, errors()).reverse()) {
    const family = along(surface, place, multiples);
    if (hasCorner(tolerant(family), error)) throw cornerError(surface.sample, family.estimate);
    const others = multiples.reduce((sum, multiple, k) => sum + multiple * slopes[k], 0);
    slopes[place] = multiples.some(Boolean) ? slopeOf(family, influence) - others : alone(place);
  }
  return slopes;
}
