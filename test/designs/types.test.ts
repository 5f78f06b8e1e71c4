import { expect, test } from "vitest";
import { typeCheck } from "../support/types.ts";

test("a misspelt key of a built-in design is a type error, and a plugin's keys are not", () => {
  const program = `import { builtIns, compare, type DesignSpec, type EstimateOptions, estimate } from "svyineq";
    declare const [spec, options, parsed]: [DesignSpec, EstimateOptions, any];
    const widened = { type: "multistage", weight: "w", clusters: ["c"], calibration: { categorical: [["a", "b"]] } };
    for (const design of [spec, widened]) estimate({}, { y: "y", design });
    estimate({}, { y: "y", design: widened });
    estimate({}, { y: "y", design: parsed });
    estimate({}, options);
    estimate({}, { y: "y" });
    [{}].map((data) => compare(data, { ...options, newDesign: widened }));
    estimate({}, { design: { type: "replicate", replicates: { file: { id: [1] }, key: "id" }, implicates: { column: "i" } } });
    estimate({}, { design: { type: "pps", own: 1 } }, builtIns.with([]));
    // @ts-expect-error
    estimate({}, { design: { type: "multistage", weight: "w", stratum: "h" } });
    // @ts-expect-error
    estimate({}, { design: { type: "weighted", weight: "w", strata: "h" } });
    // @ts-expect-error
    estimate({}, { design: { ...widened, calibration: { categorial: "a" } } });
    // @ts-expect-error
    estimate({}, { design: widened, mesures: [] });
    // @ts-expect-error
    compare([{}, {}], { design: widened, newDesign: { type: "replicate", replicates: { colums: "r*" } } });
    // @ts-expect-error
    estimate({}, { design: { type: "multistage", wieght: "w" } }, undefined);`;
  expect(typeCheck({ "program.ts": program })).toEqual([0, ""]);
});
