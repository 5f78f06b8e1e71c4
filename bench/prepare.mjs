// Reads persons and households, joins them and derives three columns. Usage: prepare.mjs PERSONS HOUSEHOLDS
import { readColumns } from "../packages/cli/dist/readers/index.js";
import { prepareData, readRecipe } from "../packages/core/dist/internal.js";

/** Seconds on the clock, and of processor time. */
function now() {
  const { user, system } = process.cpuUsage();
  return [performance.now() / 1000, (user + system) / 1e6];
}

const start = now();
const persons = await readColumns(process.argv[2], { labels: ["hh"], numbers: ["age", "wage"] });
const households = await readColumns(process.argv[3], { labels: ["hh"], numbers: ["weight", "transfers"] });
const read = now();
const derive = {
  scale: "modified_oecd(age, by=hh)",
  income: "sum(coalesce(wage, 0), by=hh) + transfers",
  equivalised: "income / scale",
};
const { data } = prepareData(persons, undefined, [], readRecipe({ join: { file: households, key: "hh" }, derive }));
for (const column of ["weight", "equivalised"]) data.numbers(column);
const since = (end) => end.map((seconds, k) => seconds - start[k]);
console.log(JSON.stringify({ all: since(now()), reading: since(read) }));
