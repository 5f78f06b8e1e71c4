import { defineDesign, InputError, param, readWeights } from "svyineq";

export default defineDesign({
  name: "systematic",
  summary: "A systematic sample from a sorted list",
  formula: "n/(2(n − 1)) · Σ(zᵢ − zᵢ₋₁)², where z = w·u*, in the order of selection",
  keys: {
    weight: param.column("numbers", { description: "The final weight" }),
    order: param.list(param.column("numbers"), { description: "The columns by which the list was sorted" }),
  },
  check: ({ order }) => (order.length > 0 ? [] : [{ path: ["order"], message: '"order" is empty. Name a column.' }]),
  build(data, { weight, order }) {
    const keys = order.map(({ column }) => {
      const values = data.numbers(column);
      const row = values.findIndex(Number.isNaN);
      if (row < 0) return values;
      throw new InputError(`${data.name}, ${data.locate(row)}: ${column} is missing. Give every row its place.`);
    });
    const compare = (a: number, b: number): number => keys.reduce((sign, key) => sign || key[a] - key[b], 0);
    const n = data.rows;
    const rows = Array.from({ length: n }, (_, row) => row).sort(compare);
    const tied = rows.some((row, k) => k > 0 && compare(rows[k - 1], row) === 0);
    return {
      weights: readWeights(data, weight.column),
      description: "systematic sample",
      warnings: tied ? ['Some rows are tied on "order", and are taken in the order of the file.'] : [],
      covariance(a, b) {
        let sum = 0;
        for (let k = 1; k < n; k++) sum += (a[rows[k]] - a[rows[k - 1]]) * (b[rows[k]] - b[rows[k - 1]]);
        return (n / (2 * (n - 1))) * sum;
      },
    };
  },
});
