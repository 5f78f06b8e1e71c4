import { estimate } from "svyineq";
import { describe, test } from "vitest";
import { expectClose, random } from "../support/data.ts";

describe("Davidson, Tables 1 to 3", () => {
  const rows = [
    ["population_share(of=median, from=0.5, to=1.5)", 0.413_324, 0.246],
    ["income_share(of=median, from=0.5, to=1.5)", 0.230_863, 0.219],
    ["population_share(of=mean, from=0.4, to=1.6)", 0.495_379, 0.293],
    ["income_share(of=mean, from=0.4, to=1.6)", 0.409_69, 0.269],
    ["income_share(of=quantile, from=0.2, to=0.8)", 0.4043, 0.15],
  ];

  test("samples of 1,001 have his simulated variances", () => {
    const { normal } = random(2018);
    const samples = 4000;
    const y = Float64Array.from({ length: samples * 1001 }, () => Math.exp(normal()));
    const id = Int32Array.from(y, (_, i) => Math.floor(i / 1001));
    const { results } = estimate({ y, id }, { y: "y", by: "id", ci: "t", measures: rows.map(([spec]) => spec) });
    for (const [spec, truth, simulated] of rows) {
      const errors = results.filter((row) => row.measure === spec && row.domain.id).map((row) => row.estimate - truth);
      // Three standard errors of a variance from 4,000 draws.
      expectClose(
        (1001 * errors.reduce((sum, e) => sum + e * e, 0)) / samples,
        simulated,
        3 * Math.sqrt(2 / samples),
        spec,
      );
    }
  });
});
