// Times library calls on data in memory, and prints the first and the median call's seconds. Usage: in-memory.mjs JSON
import { estimate } from "../packages/cli/dist/index.js";
import { inMemory } from "./survey.mjs";

const { rows, runs, options } = JSON.parse(process.argv[2]);
const data = inMemory(rows);
data.household = data.psu.map((_, i) => i / 3);
data.block = data.household.map((household) => household / 20);
data.area = data.household.map((household) => household % 17);
data.rounded = data.income.map((y, i) => [5000, 1000, 1][i % 3] * Math.ceil(y / [5000, 1000, 1][i % 3]));
const seconds = Array.from({ length: runs }, () => {
  const start = performance.now();
  const { results } = estimate(data, { y: "income", ...options });
  if (results.some(({ se }) => se === null)) throw new Error("a standard error is missing");
  return (performance.now() - start) / 1000;
});
console.log(JSON.stringify({ first: seconds[0], median: seconds.toSorted((a, b) => a - b)[runs >> 1] }));
