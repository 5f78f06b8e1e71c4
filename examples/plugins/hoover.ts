import { defineMeasure } from "svyineq";

export default defineMeasure({
  name: "hoover",
  summary: "The share of all income that would have to move to make incomes equal",
  estimate(sample) {
    const mean = sample.mean();
    const deviation = sample.mean((y, mu) => Math.abs(y - mu), mean);
    return deviation.div(mean).div(2);
  },
});
