import { defineMeasure, param } from "svyineq";

export default defineMeasure({
  name: "expectile",
  summary: "The expectile: what the quantile is to the median, it is to the mean",
  source: "Newey and Powell (1987)",
  params: { tau: param.number({ above: 0, below: 1, description: "The weight of incomes above it" }) },
  equations: { e: (y, { e }, { tau }) => (y > e ? tau : 1 - tau) * (y - e) },
});
