import { defineDesign, InputError, nestedPsus, param, psuCoverage, readWeights } from "svyineq";

export default defineDesign({
  name: "systematic",
  summary: "A systematic sample from a sorted list, or from one in each stratum",
  formula: "Σ over strata of n/(2(n − 1)) · Σ(zᵢ − zᵢ₋₁)², where z = w·u*, in the order of selection",
  keys: {
    weight: param.column("numbers", { description: "The final weight" }),
    order: param.list(param.column("numbers"), { description: "The columns by which the list was sorted" }),
    strata: param.column("labels", { optional: true, description: "The strata, each with its own list" }),
  },
  check: ({ order }) => (order.length > 0 ? [] : [{ path: ["order"], message: '"order" is empty. Name a column.' }]),
  build(data, { weight, order, strata }) {
    const keys = order.map(({ column }) => {
      const values = data.numbers(column);
      const row = values.findIndex(Number.isNaN);
      if (row < 0) return values;
      throw new InputError(`${data.name}, ${data.locate(row)}: ${column} is missing. Give every row its place.`);
    });
    const psus = nestedPsus(data, { strata });
    const { groupOf: stratumOf, sizes } = psus;
    const lone = sizes.indexOf(1);
    if (lone >= 0) throw new InputError(`${data.name}: ${psus.groupName(lone)} has one row. Merge it with another.`);
    const compare = (a: number, b: number): number =>
      keys.reduce((sign, key) => sign || key[a] - key[b], stratumOf[a] - stratumOf[b]);
    const rows = Array.from({ length: data.rows }, (_, row) => row).sort(compare);
    const tied = rows.some((row, k) => k > 0 && compare(rows[k - 1], row) === 0);
    return {
      weights: readWeights(data, weight.column),
      description: "systematic sample",
      warnings: tied ? ['Some rows are tied on "order", and are taken in the order of the file.'] : [],
      coverage: psuCoverage(psus),
      covariance(a, b) {
        let sum = 0;
        for (let k = 1; k < rows.length; k++) {
          const [i, j] = [rows[k], rows[k - 1]];
          const n = sizes[stratumOf[i]];
          if (stratumOf[i] === stratumOf[j]) sum += (n / (2 * (n - 1))) * (a[i] - a[j]) * (b[i] - b[j]);
        }
        return sum;
      },
    };
  },
});
