// Times one measure on data in memory, and prints the first call's processor seconds. Usage: blocks.mjs JOB
import { builtIns, defineMeasure, estimate, param } from "../packages/cli/dist/index.js";

/** Evenly scattered numbers between 0 and 1, in an order of their own for each prime. */
const scatter = (i, prime) => ((i + 1) * Math.sqrt(prime)) % 1;

/** Log-logistic incomes that depend on three amounts and two dummies, in 144 PSUs. */
function dataOf(rows) {
  const column = (value) => Float64Array.from({ length: rows }, (_, i) => value(i));
  const [a, b, c] = [2, 3, 5].map((prime, k) => column((i) => 10 ** k * scatter(i, prime)));
  const [d, e] = [7, 11].map((prime) => column((i) => +(scatter(i, prime) < 0.3)));
  const y = column((i) => 20_000 * (1 / scatter(i, 13) - 1) ** 0.35 * Math.exp(a[i] / 2 - b[i] / 30 + d[i] / 4));
  const w = column((i) => 50 + 100 * scatter(i, 17));
  return { y, w, a, b, c, d, e, h: column((i) => i % 72), psu: column((i) => i % 144) };
}

/** A regression as a plugin's author would write it: one function for all the scores, and no Jacobian. */
const regression = (name, residual) =>
  defineMeasure({
    name,
    summary: "A regression",
    params: { on: param.list(param.column("numbers")) },
    outputs: ({ on }) => ["intercept", ...on.map(({ column }) => column)],
    estimate(sample, { on }) {
      const out = new Float64Array(on.length + 1);
      const scores = (y, theta, x) => {
        let fitted = theta[0];
        for (let j = 0; j < x.length; j++) fitted += x[j] * theta[j + 1];
        out[0] = residual(y, fitted);
        for (let j = 0; j < x.length; j++) out[j + 1] = out[0] * x[j];
        return out;
      };
      const [intercept, ...slopes] = sample.solve({ start: [0, ...on.map(() => 0)], scores }, ...on);
      return { intercept, ...Object.fromEntries(on.map(({ column }, j) => [column, slopes[j]])) };
    },
  });

const registry = builtIns.with([
  regression("own_logit", (y, fitted) => (y < 15_000) - 1 / (1 + Math.exp(-fitted))),
  regression("median_regression", (y, fitted) => 0.5 - (y <= fitted)),
]);
const FIVE = "on=[a, b, c, d, e]";
const JOBS = {
  logit: [100_000, `logit(y="y < 15000", ${FIVE})`],
  "own-logit": [100_000, `own_logit(${FIVE})`],
  "logit-jackknife": [4000, `logit(y="y < 15000", ${FIVE})`, "jackknife"],
  "own-logit-jackknife": [4000, `own_logit(${FIVE})`, "jackknife"],
  "quantile-regression": [4000, "median_regression(on=[a, d])"],
  der: [1_000_000, "der(alpha=0.5)"],
};

const [rows, measure, variance] = JOBS[process.argv[2]];
const data = dataOf(rows);
const design = { type: "multistage", weight: "w", strata: "h", clusters: ["psu"] };
const start = process.cpuUsage();
const { results } = estimate(data, { y: "y", design, measures: [measure], variance }, registry);
const { user, system } = process.cpuUsage(start);
const failed = results.find(({ se }) => se === null);
if (failed) throw new Error(failed.reason);
console.log(((user + system) / 1e6).toFixed(2));
