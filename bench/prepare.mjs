// Reads persons and households, joins them and derives three columns. Usage: prepare.mjs PERSONS HOUSEHOLDS
import { readColumns } from "../packages/cli/dist/readers/index.js";
import { prepareData, readRecipe } from "../packages/core/dist/internal.js";

const start = performance.now();
const persons = await readColumns(process.argv[2], { labels: ["hh"], numbers: ["age", "wage"] });
const households = await readColumns(process.argv[3], { labels: ["hh"], numbers: ["weight", "transfers"] });
const read = performance.now();
const derive = {
  scale: "modified_oecd(age, by=hh)",
  income: "sum(coalesce(wage, 0), by=hh) + transfers",
  equivalised: "income / scale",
};
const { data } = prepareData(persons, undefined, [], readRecipe({ join: { file: households, key: "hh" }, derive }));
for (const column of ["weight", "equivalised"]) data.numbers(column);
console.log(JSON.stringify({ reading: (read - start) / 1000, preparing: (performance.now() - read) / 1000 }));
