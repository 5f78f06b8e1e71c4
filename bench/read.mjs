// Only reads the columns that a job reads, and prints the seconds that this took. Usage: read.mjs FILE
import { openDataFile } from "../packages/cli/dist/readers/index.js";

const start = performance.now();
const file = await openDataFile(process.argv[2]);
const replicates = file.columns.filter((name) => name.startsWith("rep"));
const labels = replicates.length === 0 ? ["stratum", "psu", "region"] : file.columnar ? ["region"] : [];
const packed = file.columnar ? [] : replicates;
await file.read({ numbers: ["income", "weight", ...packed], labels, packed });
let recycle = [];
for (const name of file.columnar ? replicates : []) {
  recycle = [(await file.read({ numbers: [name], labels: [], recycle })).numbers(name)];
}
await file.close();
console.log((performance.now() - start) / 1000);
