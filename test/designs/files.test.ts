import { designSchema } from "@svyineq/core/internal";
import { designs } from "@svyineq/designs";
import { Ajv } from "ajv";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { readDesignFile, readyMadeDesigns } from "../../packages/cli/src/documents/design-file.ts";
import { type Columns, fit } from "./support.ts";

const specOf = (name: string) => parse(readyMadeDesigns().find((design) => design.name === name)!.text);

describe("the JSON Schema", () => {
  // A list of plain values goes on one line, as the formatter has it.
  const inline = (_: string, items: string) => `[${items.trim().replace(/,\s+/g, ", ")}]`;
  const text = `${JSON.stringify(designSchema(designs), undefined, 2).replace(/\[(\n[^[\]{]*)\]/g, inline)}\n`;
  const accepts = new Ajv({ allowUnionTypes: true }).compile(JSON.parse(text));

  test("is published as it is generated", async () => {
    await expect(text).toMatchFileSnapshot("../../schemas/design.schema.json");
  });

  test.each(readyMadeDesigns())("accepts $name", ({ name }) => {
    expect(accepts(specOf(name))).toBe(true);
  });

  test.each([
    [{ type: "multistage", weight: "w", clusters: "psu", calibration: { categorical: [["a", "b"], "c"] } }, true],
    [{ type: "systematic", order: "id" }, true],
    [{ weight: "w" }, false],
    [{ type: "weighted" }, false],
    [{ type: "weighted", weight: "w", strata: "h" }, false],
    [{ type: "srs", population: 0 }, false],
    [{ type: "replicate", weight: "w", replicates: { columns: "w*", method: "jack" } }, false],
  ])("judges %j", (spec, valid) => {
    expect(accepts(spec)).toBe(valid);
  });
});

describe("ready-made designs", () => {
  const series = (stem: string, n: number, values: Columns[string], digits = 0): Columns =>
    Object.fromEntries(Array.from({ length: n }, (_, r) => [stem + String(r + 1).padStart(digits, "0"), values]));
  const full = [10, 20];
  const moved = [11, 20];
  const strata = { weight: [1, 3, 0, 0], stratum: [1, 1, 2, 2], psu: [1, 2, 1, 2] };

  // Every replicate moves the sum of the weights by 1, so that its variance is the sum of the scales.
  test.each<[string, Columns, Columns | undefined, number]>([
    ["acs-person", { PWGTP: full, ...series("pwgtp", 80, moved) }, undefined, 4],
    ["acs-household", { WGTP: full, ...series("WGTP", 80, moved), ...series("PWGTP", 80, full) }, undefined, 4],
    [
      "cps-asec-person",
      { PH_SEQ: [1, 1], PPPOS: [41, 42] },
      { h_seq: [1, 1], PPPOS: [41, 42], pwwgt0: full, ...series("pwwgt", 160, moved) },
      4,
    ],
    ["statcan-bootstrap", { PUMFID: [1, 2] }, { PUMFID: [1, 2], FWGT: full, ...series("BSW", 500, moved) }, 1],
    // One replicate of R moves by 1, and deviations are from their mean: (1 − 1/R)/(R − 1).
    [
      "scf",
      { YY1: [1, 2], WGT: [2, 4], Y1: [11, 21] },
      { yy1: [1, 2], ...series("wt1b", 999, [15, null]), ...series("mm", 999, [2, null]), wt1b7: [15.5, null] },
      1 / 999,
    ],
    [
      "hfcs",
      { sa0100: ["AT", "BE"], sa0010: [1, 1], hw0010: full, im0100: [1, 1] },
      { sa0100: ["AT", "BE"], sa0010: [1, 1], ...series("wr", 1000, full, 4), wr0007: moved },
      1 / 1000,
    ],
    ["eu-silc", { RB050: strata.weight, DB050: strata.stratum, DB060: strata.psu }, undefined, 4],
    ["nhanes-interview", { WTINT2YR: strata.weight, SDMVSTRA: strata.stratum, SDMVPSU: strata.psu }, undefined, 4],
    ["nhanes-exam", { WTMEC2YR: strata.weight, SDMVSTRA: strata.stratum, SDMVPSU: strata.psu }, undefined, 4],
  ])("%s fits a file in the agency's layout", (name, columns, file, expected) => {
    const spec = specOf(name);
    const { design, variance } = fit(columns, file ? { ...spec, replicates: { ...spec.replicates, file } } : spec);
    expect(variance([1, 1, 1, 1])).toBeCloseTo(expected, 10);
    // These made-up replicates vary far less than real ones, which the scale check rightly reports.
    expect(design.warnings?.filter((warning) => !warning.includes("scale check"))).toEqual([]);
  });

  test("take paths from the working directory", () => {
    expect(readDesignFile("ACS-person").folder).toBe(process.cwd());
    expect(() => readDesignFile("scf")).toThrow(/p22_rw1.dta in the working directory.*svyineq designs scf/);
  });

  test("are listed for a misspelt name", () => {
    expect(() => readDesignFile("acs-persons")).toThrow(
      /neither a file nor a ready-made design. Give a path, or one of .*acs-household, acs-person/,
    );
  });
});

test("a design file cannot load a plugin", () => {
  expect(() => fit({ w: [1, 1] }, { type: "srs", plugin: "./code.js" })).toThrow(/unknown key "plugin"/);
  expect(() => fit({ w: [1, 1] }, { type: "./code.js" })).toThrow(/unknown type/);
});
