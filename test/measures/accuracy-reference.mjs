// Prints the expected values of accuracy.slow.test.ts. All sums are exact, in BigInt; only the last step has 40 digits.
import { Decimal } from "decimal.js";
import { largeSample, PSUS_PER_STRATUM, ROWS, ROWS_PER_PSU } from "../support/large-sample.mjs";

const Big = Decimal.clone({ precision: 40 });
const big = (value) => new Big(value.toString());
const { ticks, weight } = largeSample();
const order = Uint32Array.from(ticks.keys()).sort((a, b) => ticks[a] - ticks[b]);

let [N, T, S] = [0n, 0n, 0n];
for (const i of order) {
  const [w, y] = [BigInt(weight[i]), BigInt(ticks[i])];
  [N, T, S] = [N + w, T + w * y, S + w * y * y];
}

// For each PSU, its totals of w, w·y, w·y² and w·D, where D is the row's weighted distance to all others.
const psus = Array.from({ length: ROWS / ROWS_PER_PSU }, () => [0n, 0n, 0n, 0n]);
let [below, income, P] = [0n, 0n, 0n];
for (const i of order) {
  const [w, y] = [BigInt(weight[i]), BigInt(ticks[i])];
  const D = y * below - income + (T - income - y * (N - below));
  [below, income, P] = [below + w, income + w * y, P + w * D];
  const psu = psus[Math.floor(i / ROWS_PER_PSU)];
  for (const [k, term] of [w, w * y, w * y * y, w * D].entries()) psu[k] += term;
}

/** The standard error of an estimate whose PSU totals of w·u* are `numerator(totals)` over `denominator`. */
function standardError(numerator, denominator) {
  const n = BigInt(PSUS_PER_STRATUM);
  let squares = 0n;
  for (let first = 0; first < psus.length; first += PSUS_PER_STRATUM) {
    const z = psus.slice(first, first + PSUS_PER_STRATUM).map(numerator);
    squares += n * z.reduce((sum, value) => sum + value * value, 0n) - z.reduce((sum, value) => sum + value) ** 2n;
  }
  return big(squares)
    .div(PSUS_PER_STRATUM - 1)
    .sqrt()
    .div(big(denominator));
}

const cv = big(N * S - T * T)
  .sqrt()
  .div(big(T));
const figures = {
  mean: [big(T).div(big(128n * N)), standardError(([n, t]) => t * N - T * n, 128n * N * N)],
  cv: [cv, standardError(([n, t, s]) => (n * S + N * s) * T - 2n * N * S * t, 2n * T ** 3n).div(cv)],
  gini: [
    big(P).div(big(2n * N * T)),
    standardError(([n, t, , d]) => 2n * d * N * T - P * (n * T + N * t), 2n * (N * T) ** 2n),
  ],
};
for (const [name, pair] of Object.entries(figures)) console.log(name, ...pair.map((value) => value.toPrecision(16)));
