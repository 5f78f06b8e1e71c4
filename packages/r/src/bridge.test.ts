// The bundle in a context without Node's globals, and with what an old or bare V8 lacks taken away. R's own tests are in ../svyineq.
import { createContext, runInContext } from "node:vm";
import { beforeAll, expect, test } from "vitest";
import { bundle } from "../bundle.mjs";

const COLUMNS = [Float64Array.of(1, 2, 3, 6), Float64Array.of(1, 1, 1, 1)];
const context = createContext({
  console: {
    r: {
      call(_, { column }) {
        context.columnBytes = new Uint8Array(COLUMNS[column - 1].buffer);
        return {};
      },
    },
  },
});

beforeAll(async () => {
  runInContext(
    `delete globalThis.Intl;
     for (const lists of [Array.prototype, Object.getPrototypeOf(Int8Array.prototype)])
       for (const name of ["toSorted", "toReversed", "toSpliced", "with"]) delete lists[name];`,
    context,
  );
  runInContext((await bundle()).script, context);
});

const ask = async (kind, request) =>
  JSON.parse(await runInContext(`svyineq.answer("${kind}", ${JSON.stringify(request)})`, context));

const run = (design) =>
  ask("run", {
    samples: [{ $table: 1, name: "the data", rows: 4, columns: ["収入", "w"] }],
    designs: [{ file: { name: "design.yaml", bytes: [...Buffer.from(design)] } }],
    options: { y: "2 * 収入", measures: ["mean", "gini"] },
    plugins: [],
  });

test("the bundle estimates and prints with no host but R", async () => {
  const { value: json } = await run("type: weighted\nweight: w");
  const [mean, gini] = JSON.parse(json).results;
  expect(mean.estimate).toBe(6);
  expect(mean.se).toBeCloseTo(Math.sqrt(56 / 3 / 4), 12);
  expect(gini.estimate).toBeCloseTo(1 / 3, 12);
  const { value: table } = await ask("render", { json, added: 0, format: "table", plugins: [] });
  expect(table).toMatch(/^gini +0\.33/m);
});

test("a fault comes back as an answer, with its line", async () => {
  expect(await run("type: weighted\nweight: v")).toEqual({ fault: expect.stringContaining("line 2"), input: true });
});
