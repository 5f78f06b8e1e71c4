// Seeded synthetic stratified cluster samples of any size: 50 rows a PSU, 20 PSUs a stratum.
import { closeSync, createWriteStream, existsSync, mkdirSync, openSync, renameSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";

export const FOLDER = process.env.BENCH_DATA ?? join(tmpdir(), "svyineq-bench");

/** One reused row after another. `factors` times the weight are Fay's replicates with rho 0.5. */
function* households({ rows, replicates = 0, domains = 20 }) {
  let state = 7919;
  const uniform = () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  const row = { stratum: 0, psu: 0, weight: 0, region: 0, sex: "", income: 0, factors: [] };
  let stratumEffect, psuEffect, psuWeight;
  for (let i = 0; i < rows; i++) {
    row.psu = Math.floor(i / 50) + 1;
    row.stratum = Math.floor(i / 1000) + 1;
    if (i % 1000 === 0) stratumEffect = 0.2 * normal();
    if (i % 50 === 0) {
      psuEffect = 0.25 * normal();
      psuWeight = 150 * Math.exp(0.4 * normal());
      row.factors = Array.from({ length: replicates }, () => (uniform() < 0.5 ? 0.5 : 1.5));
    }
    row.weight = psuWeight * (0.8 + 0.4 * uniform());
    row.income = Math.exp(10.4 + stratumEffect + psuEffect + 0.65 * normal());
    // A few regions are made of strata; many, of PSUs.
    row.region = (((domains > 100 ? row.psu : row.stratum) - 1) % domains) + 1;
    row.sex = uniform() < 0.5 ? "F" : "M";
    yield row;
  }
}

const replicateNames = ({ replicates = 0 }) => Array.from({ length: replicates }, (_, r) => `rep${r + 1}`);

function takeColumns(source, rows, replicates) {
  const [income, weight] = [new Float64Array(rows), new Float64Array(rows)];
  const [stratum, psu, region] = [new Int32Array(rows), new Int32Array(rows), new Int32Array(rows)];
  const weights = replicates.map(() => new Int32Array(rows));
  for (let i = 0; i < rows; i++) {
    const row = source.next().value;
    [income[i], weight[i]] = [Math.round(100 * row.income) / 100, Math.round(row.weight)];
    [stratum[i], psu[i], region[i]] = [row.stratum, row.psu, row.region];
    for (let r = 0; r < weights.length; r++) weights[r][i] = Math.round(row.weight * row.factors[r]);
  }
  return {
    income,
    weight,
    stratum,
    psu,
    region,
    ...Object.fromEntries(replicates.map((name, r) => [name, weights[r]])),
  };
}

export const inMemory = (rows) => takeColumns(households({ rows }), rows, []);

function writeCsv(path, shape) {
  const file = openSync(path, "w");
  let lines = [["id,stratum,psu,weight,region,sex,income", ...replicateNames(shape)].join(",")];
  let id = 0;
  for (const { stratum, psu, weight, region, sex, income, factors } of households(shape)) {
    const cells = [
      ++id,
      stratum,
      psu,
      weight.toFixed(2),
      `R${String(region).padStart(2, "0")}`,
      sex,
      income.toFixed(2),
    ];
    lines.push([...cells, ...factors.map((factor) => (weight * factor).toFixed(2))].join(","));
    if (lines.length < 5000 && id < shape.rows) continue;
    writeSync(file, `${lines.join("\n")}\n`);
    lines = [];
  }
  closeSync(file);
}

/** Whole-number weights, as the ACS has them, in Snappy row groups. */
async function writeParquet(path, shape) {
  const [{ makeTable, tableToIPC }, parquet] = await Promise.all([import("apache-arrow"), import("parquet-wasm/node")]);
  const source = households(shape);
  let left = shape.rows;
  const batches = new ReadableStream({
    pull(controller) {
      if (left === 0) return controller.close();
      const rows = Math.min(left, 250_000);
      left -= rows;
      const table = parquet.Table.fromIPCStream(
        tableToIPC(makeTable(takeColumns(source, rows, replicateNames(shape))), "stream"),
      );
      controller.enqueue(table.recordBatch(0));
      table.free();
    },
  });
  const properties = new parquet.WriterPropertiesBuilder().setCompression(parquet.Compression.SNAPPY).build();
  await pipeline(await parquet.transformParquetStream(batches, properties), createWriteStream(path));
}

/** The path of a file of this shape, which is written on first use. */
export async function surveyFile(shape) {
  const { rows, replicates = 0, domains = 20, format = "csv" } = shape;
  const path = join(FOLDER, `survey-${rows}-${replicates}-${domains}.${format}`);
  if (existsSync(path)) return path;
  console.error(`Writing ${path}`);
  mkdirSync(FOLDER, { recursive: true });
  if (format === "csv") writeCsv(`${path}.part`, shape);
  else await writeParquet(`${path}.part`, shape);
  renameSync(`${path}.part`, path);
  return path;
}
