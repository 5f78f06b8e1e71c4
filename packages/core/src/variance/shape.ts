// What is known of an estimate's sampling distribution besides its variance, and how that carries over to sums.
import type { Symptoms } from "../contracts/interval.ts";
import { average, total } from "../data/algebra.ts";

/** The rows above a threshold, taken as draws from a fitted Pareto tail. */
export interface TailRows {
  readonly weights: Float64Array;
  /** u* in each slice of the tail. */
  readonly scores: Float64Array;
  /** The estimate's error if these rows added nothing to it. */
  readonly offset: number;
}

export interface TailModel {
  readonly parts: readonly TailRows[];
  /** The variance that comes of everything else. */
  readonly rest: number;
}

export interface Shape extends Symptoms {
  skewness: number;
  readonly effectiveSize: number;
  /** True if its interval wants `draws`, the estimate's values in the replicates. */
  wantsDraws?: boolean;
  draws?: Float64Array;
  /** True if it stays exactly where it is in many replicates, so that no symmetric interval follows it. */
  stepped?: boolean;
  /** A variance that takes no density, if resampling has given one. */
  heapVariance?: number;
  /** The linearized variance, if that one has taken its place. */
  linearized?: number;
  tail?: TailModel;
}

export interface Shaped {
  readonly variance: number;
  readonly shape?: Shape;
}

export const TAME: Shape = { skewness: 0, effectiveSize: NaN, heaped: false, tailShape: 0 };

const isReplaced = (shapes: readonly Shape[]): boolean => shapes.some(({ linearized }) => linearized !== undefined);

/** Of Σ slope·term, whose variance is `variance`. A covariance between the terms is taken to leave their shares alone. */
export function shapeOfSum(terms: readonly Shaped[], slopes: readonly number[], variance: number): Shape {
  const shapes = terms.map(({ shape = TAME }) => shape);
  const sum = (part: (shape: Shape, own: number) => number): number =>
    total(terms.map((term, k) => slopes[k] ** 2 * part(shapes[k], term.variance)));
  const apart = sum((_, own) => own);
  const cumulant = total(terms.map((term, k) => shapes[k].skewness * (slopes[k] * Math.sqrt(term.variance)) ** 3));
  const parts = shapes.flatMap(({ tail }, k) =>
    (tail?.parts ?? []).map(({ weights, scores, offset }) => ({
      weights,
      scores: scores.map((u) => slopes[k] * u),
      offset: slopes[k] * offset,
    })),
  );
  const isResampled = shapes.some(({ heapVariance }) => heapVariance !== undefined);
  const heapVariance = sum((shape, own) => shape.heapVariance ?? own);
  return {
    skewness: cumulant / apart ** 1.5 || 0,
    effectiveSize: Math.min(...shapes.map(({ effectiveSize }) => effectiveSize)),
    heaped: shapes.some(({ heaped }) => heaped),
    stepped: shapes.some(({ stepped }) => stepped),
    tailShape: Math.max(...shapes.map(({ tailShape }) => tailShape)),
    linearized: isReplaced(shapes) ? sum((shape, own) => shape.linearized ?? own) : undefined,
    heapVariance: isResampled ? heapVariance * (apart > 0 ? variance / apart : 1) : undefined,
    tail: parts.length > 0 ? { parts, rest: sum((shape, own) => shape.tail?.rest ?? own) } : undefined,
  };
}

/** Of the mean of implicates: that of a middling one, with the variance between them added as normal error. */
export function pooledShape(implicates: readonly Shaped[], between: number): Shape {
  const shapes = implicates.map(({ shape = TAME }) => shape);
  const mean = (part: (shape: Shape, own: number) => number): number =>
    average(implicates.map(({ variance }, k) => part(shapes[k], variance)));
  const within = mean((_, own) => own);
  const { tail, tailShape } = shapes.toSorted((a, b) => a.tailShape - b.tailShape)[shapes.length >> 1];
  const isResampled = shapes.some(({ heapVariance }) => heapVariance !== undefined);
  return {
    skewness: mean(({ skewness }) => skewness) * (within / (within + between)) ** 1.5 || 0,
    effectiveSize: mean(({ effectiveSize }) => effectiveSize),
    heaped: shapes.some(({ heaped }) => heaped),
    stepped: shapes.some(({ stepped }) => stepped),
    tailShape,
    linearized: isReplaced(shapes) ? mean((shape, own) => shape.linearized ?? own) + between : undefined,
    heapVariance: isResampled ? mean((shape, own) => shape.heapVariance ?? own) + between : undefined,
    tail: tail && { parts: tail.parts, rest: tail.rest + between },
  };
}

/** A ratio's standard error grows with it. Once that matters, this skewness makes Hall's upper limit the log scale's. */
export function ratioSkewness(skewness: number, value: number, variance: number): number {
  const curvature = Math.min((4 / 3) * (Math.sqrt(variance) / value), 0.5);
  return curvature > 0.14 && skewness > -0.14 ? Math.max(skewness, curvature) : skewness;
}

/** Replicates stand for other samples if their scales sum to about 1. Fay's, and successive differences, stray less. */
export function keepDraws(shape: Shape, value: number, values: Float64Array, scales: ArrayLike<number>): void {
  shape.stepped = values.filter((own) => own === value).length > values.length / 10;
  if (Math.abs(total(Array.from(scales)) - 1) < 0.25) shape.draws = values;
}
