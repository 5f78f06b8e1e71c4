// The command line runs the long loops as WebAssembly, and the library runs them as JavaScript.
import { builtIns, estimate } from "svyineq";
import { describe, expect, test } from "vitest";
import { finish, Memory, resolveRequest, runRequest, toColumnSource } from "../../packages/core/src/internal.ts";
import { ThreadPool } from "../../packages/formats/src/node/pool.ts";
import { CompiledWorkspace } from "../../packages/formats/src/node/workspace.ts";
import { expectClose, random } from "../support/data.ts";

const BINARY = new URL("../../packages/cli/bundle/loops.wasm", import.meta.url);

/** The result with every column in a workspace, and the names of the loops that ran there. */
function compiled(columns, options) {
  const [workspace, memory, ran] = [new CompiledWorkspace(new ThreadPool(1), BINARY), new Memory(), new Set()];
  workspace.allowance = Infinity;
  for (const way of ["sweep", "fold"]) {
    const own = workspace[way].bind(workspace);
    workspace[way] = (loop, ...rest) => {
      const answer = own(loop, ...rest);
      if (answer !== undefined) ran.add(loop);
      return answer;
    };
  }
  memory.lend(workspace);
  const lent = (Kind, values) => {
    const array = memory.zeros(Kind, values.length);
    array.set(values);
    return array;
  };
  const numbers = new Map(Object.entries(columns).map(([name, values]) => [name, lent(Float64Array, values)]));
  const plain = toColumnSource(columns);
  const source = {
    rows: plain.rows,
    columns: plain.columns,
    locate: (row) => plain.locate(row),
    numbers: (name) => numbers.get(name),
    labels: (name) => ({ ...plain.labels(name), codes: lent(Int32Array, plain.labels(name).codes) }),
  };
  const { results } = finish(runRequest(resolveRequest(source, options, builtIns, memory)));
  return { results, ran: [...ran].map(({ name }) => name) };
}

function sampleOf(n, income, replicates) {
  const { uniform, normal } = random(n);
  const column = (value) => Float64Array.from({ length: n }, (_, row) => value(row));
  const w = column((row) => (row % 41 === 3 ? 0 : 0.3 + 50 * uniform()));
  const factor = (row, r) => (row % 53 === r ? -0.1 : 0.2 + 1.6 * uniform());
  return {
    y: column((row) => income(Math.exp(10 + normal()), row)),
    w,
    h: column((row) => row % 3),
    c: column((row) => row % 60),
    g: column(() => Math.floor(3 * uniform())),
    ...Object.fromEntries(
      Array.from({ length: replicates }, (_, r) => [`r${r}`, w.map((x, row) => x * factor(row, r))]),
    ),
  };
}

const MEASURES = [
  ..."mean cv gini theil mld atkinson(epsilon=2) entropy(alpha=0.5) median qsr lorenz(p=0.4) poverty_rate".split(" "),
  "fgt(alpha=1)",
  "polarization",
  "income_share(of=median, from=0.5, to=2)",
  "mean(y=w) / mean",
];
const CLUSTERED = { type: "multistage", weight: "w", strata: "h", clusters: ["c"] };
const REPLICATED = { type: "replicate", weight: "w", replicates: { columns: "r*", method: "fay", rho: 0.5 } };

describe.each([
  ["distinct incomes", 9001, (y) => y],
  ["heaps", 1283, (y) => 5000 * Math.ceil(y / 5000)],
  ["zeros, losses and blanks", 1154, (y, row) => [0, -y, NaN][row % 19] ?? y],
  ["incomes near 1e9", 640, (y) => 1e9 + y / 1e4],
])("on %s", (_, n, income) => {
  test.each([
    ["weights", { design: { type: "weighted", weight: "w" } }],
    ["clusters", { design: CLUSTERED }],
    ["the jackknife", { design: CLUSTERED, variance: "jackknife" }],
    ["the bootstrap", { design: CLUSTERED, variance: "bootstrap", replicates: 50 }],
    ["replicate weights", { design: REPLICATED }],
  ])("compiled loops give the library's results to the bit, under %s", (_, more) => {
    const columns = sampleOf(n, income, 6);
    const options = { y: "y", by: ["g"], measures: MEASURES, ci: "t", ...more };
    const { results, ran } = compiled(columns, options);
    expect(results.filter(({ se }) => se > 0).length).toBeGreaterThan(results.length / 2);
    expect(results).toEqual(estimate(columns, options).results);
    expect(ran).toEqual(expect.arrayContaining(["sortCells", "sumBlocks", "gapBlocks"]));
  });
});

test.each([
  ["in lanes", 270_001, { design: CLUSTERED }, ["scatterLanes", "joinLanes", "fillLogs", "addRunningDistances"]],
  ["through bins", 1_100_003, { design: REPLICATED }, ["dealToBins", "orderBins", "placeInBins"]],
])("so do those that take many rows %s", (_, n, more, loops) => {
  const columns = sampleOf(n, (y) => y, more.design === REPLICATED ? 8 : 0);
  const options = { y: "y", by: ["g"], measures: ["gini", "theil", "median"], ci: "t", ...more };
  const { results, ran } = compiled(columns, options);
  expect(results).toEqual(estimate(columns, options).results);
  expect(ran).toEqual(expect.arrayContaining(loops));
});

test("replicate weights that come through bins are multiplied by each measure's size, once", () => {
  const columns = sampleOf(1_100_003, (y) => y, 8);
  const options = { y: "y", by: ["g"], size: "c", design: REPLICATED, measures: ["total", "total(size=h)"], ci: "t" };
  const { results, ran } = compiled(columns, options);
  expect(ran).toContain("orderBins");
  expect(results).toHaveLength(8);
  for (const { measure, domain, se } of results) {
    const [{ y, g }, size] = [columns, columns[measure === "total" ? "c" : "h"]];
    const only = Number(domain.g);
    const totalBy = (w) => w.reduce((sum, x, i) => (only >= 0 && g[i] !== only ? sum : sum + x * size[i] * y[i]), 0);
    const full = totalBy(columns.w);
    const shifts = Array.from({ length: 8 }, (_, r) => totalBy(columns[`r${r}`]) - full);
    // Fay's variance is the sum of their squares over R(1 − ρ)².
    expectClose(se, Math.hypot(...shifts) / Math.SQRT2, 1e-9, measure);
  }
});
