// Only reads the columns that a job reads: the floor under its time. Usage: read.mjs FILE
import { openDataFile } from "../packages/cli/dist/readers/index.js";

const file = await openDataFile(process.argv[2]);
const replicates = file.columns.filter((name) => name.startsWith("rep"));
const labels = replicates.length === 0 ? ["stratum", "psu", "region"] : file.columnar ? ["region"] : [];
await file.read({ numbers: ["income", "weight", ...(file.columnar ? [] : replicates)], labels });
let recycle = [];
for (const name of file.columnar ? replicates : []) {
  recycle = [(await file.read({ numbers: [name], labels: [], recycle })).numbers(name)];
}
await file.close();
