import { readFileSync } from "node:fs";
import { read } from "@e965/xlsx";
import { describe, expect, test } from "vitest";
import { FORMATS, parseRules, render, renderWorkbook, VERSION } from "../../packages/report/src/index.ts";
import { body, csv, NORTH, published, resultOf, row, WALD } from "./support.ts";

test("the version is the package's", () => {
  expect(VERSION).toBe(JSON.parse(readFileSync(new URL("../../packages/cli/package.json", import.meta.url))).version);
});

describe("the terminal table", () => {
  test("groups by domain, aligns wide letters and explains what is missing", async () => {
    const result = resultOf([
      row("gini", {}, 0.31234, 0.0045, { flags: ["few-rows"] }),
      row("gini", { region: "東京" }, 0.35, 0.012),
      row("mld", {}, null, null, { reason: "3 incomes are zero" }),
      row("mld", { region: "東京" }, 0.2, 0.02, { details: { line: 23456.7 } }),
    ]);
    expect(await render(result, "table")).toBe(`Data: survey.csv, 5,000 rows. Design: 20 strata, 84 PSUs.
Variable: income; replicate variance; gaussian density.

region  Measure  Estimate          SE            95% CI   CV%  deff  df      n  Details
------  -------  ------------  ------  ----------------  ----  ----  --  -----  -----------
All     gini       0.3123 [a]  0.0045  0.3033 to 0.3213   1.4  1.50  64  1,204
        mld           n/a [b]                                        64  1,204

東京    gini       0.350       0.012   0.326  to 0.374    3.4  1.50  64  1,204
        mld        0.200       0.020   0.160  to 0.240   10.0  1.50  64  1,204  line 23,457

Intervals: Student's t.
[a] Few rows bear on this result, so its interval may be too short.
[b] 3 incomes are zero.
`);
  });

  test("prints a preset as a grid, and the other results as a list", async () => {
    const rows = [
      { label: "Low", cells: ["a", "b"] },
      { label: "High", cells: ["c", null] },
    ];
    const layouts = [{ title: "Groups", stub: "Group", columns: ["Share", "Mean"], rows }];
    const results = [row("a", {}, 0.25, 0.01), row("b", {}, 9000, 150), row("c", {}, 0.1, 0.005), row("d", {}, 2, 0.5)];
    expect(await body(resultOf(results, { layouts }))).toBe(`Groups (n = 1,204; df = 64; SE in brackets)
Group            Share         Mean
-----  ---------------  -----------
Low    0.250  (0.010)   9,000 (150)
High   0.1000 (0.0050)

Measure  Estimate    SE        95% CI   CV%  deff  df      n
-------  --------  ----  ------------  ----  ----  --  -----
d            2.00  0.50  1.00 to 3.00  25.0  1.50  64  1,204

Intervals: Student's t.
`);
  });

  test("prints a preset of one column as estimate, SE, interval and CV", async () => {
    const layouts = [{ title: "Table 1", stub: "Measure", columns: ["x"], rows: [{ label: "Gini", cells: ["gini"] }] }];
    const text = await body(resultOf([row("gini", {}, 0.4, 0.002)], { layouts }));
    expect(text).toMatch(
      /Measure +Estimate +SE +95% CI +CV%\n.*\nGini +0\.4000 +0\.0020 +0\.3960 to 0\.4040 +0\.5\n\nIntervals: Student's t\.\n$/,
    );
  });

  test("prints comparisons, bands, tests and the covariance", async () => {
    const compared = row("gini", {}, 0.05, 0.01, { sides: [0.3, 0.35], t: 5, p: 4.7e-6, band: [0.02, 0.08] });
    const text = await body(resultOf([compared], { tests: [WALD], covariance: [[1e-4]] }));
    expect(text).toMatch(/gini +0\.300 +0\.350 +0\.050 +0\.010 +0\.030 to 0\.070 +0\.020 to 0\.080 +5\.00 +<0\.0001/);
    expect(text).toContain("(1) gini  1.000e-4");
    expect(text).toContain("Wald test: All are equal: rejected. (statistic 4.50; df 2 and 63; p 0.0149)");
  });
});

describe("formats for programs", () => {
  const results = [row("gini", {}, 0.1 + 0.2, 1 / 300), row("mean", { n: "-1" }, -5, 1, { details: { line: 7 } })];
  const covariance = [
    [1, -0.5],
    [-0.5, 2],
  ];
  const result = resultOf(results, { covariance, tests: [WALD] });

  test("JSON is the result without the influence", async () => {
    expect(JSON.parse(await render({ ...result, influence: [new Float64Array(3), null] }, "json"))).toEqual(result);
  });

  test("CSV keeps full precision, the details, the covariance and the tests", async () => {
    expect(await csv(result)).toMatchObject([
      { domain_n: "", measure: "gini", estimate: "0.30000000000000004", n: "1204", cov_1: "1", cov_2: "-0.5" },
      { domain_n: "-1", estimate: "-5", ci_lower: "-7", detail_line: "7", cov_2: "2" },
      { measure: "", test: "wald", test_statistic: "4.5", test_df2: "63", test_p: "0.0149" },
    ]);
  });
});

describe("text from the data", () => {
  const label = "=1+1 <b>|\u001b[31m\u009b\u202e";
  const rows = [row("gini", { [label]: label }, null, null, { reason: label })];
  const result = resultOf(rows, { warnings: [label], data: { name: label, rows: 1 } });

  test.each(FORMATS.filter((format) => format !== "xlsx"))("sends no control code in %s", async (format) => {
    expect(await render(result, format)).not.toMatch(/[^\n\P{Cc}]|\u202e/u);
  });

  test("is no markup in Markdown and no formula in CSV", async () => {
    const markdown = await render(result, "markdown");
    expect(markdown).toContain("### Warnings\n\n- \\=1+1 &lt;b&gt;\\|");
    expect(markdown).not.toContain("<b>");
    expect(await render(result, "csv")).not.toMatch(/(^|,)"?=/m);
  });
});

describe("rounding", () => {
  test.each([
    [{ decimals: 2 }, 1.005, 1.01],
    [{ decimals: 2 }, -1.005, -1.01],
    [{ decimals: 2, mode: "half-even" }, 0.125, 0.12],
    [{ decimals: 2, mode: "half-even" }, 0.135, 0.14],
    [{ decimals: -2 }, 52350, 52400],
    [{ decimals: 3 }, 1234567890123.4565, 1234567890123.457],
    [{ significant: 3 }, 0.0012345, 0.00123],
    [{ significant: 2 }, 0.996, 1],
  ])("%j takes %d to %d", async (round, value, expected) => {
    expect((await published([row("x", {}, value, null)], { round }))[0].estimate).toBe(expected);
  });

  test("an override applies to a measure's name or spec, not to arithmetic on it", async () => {
    const specs = ["quantile(p=0.9)", "quantile(p=0.9) / quantile(p=0.1)", "mean / 2", "gini"];
    const round = { decimals: 3, overrides: [{ measures: ["quantile", "mean/2"], decimals: 0 }] };
    const rows = await published(
      specs.map((spec) => row(spec, {}, 4.56789, 1)),
      { round },
    );
    expect(rows.map(({ estimate }) => estimate)).toEqual([5, 4.568, 5, 4.568]);
  });

  test("an override for means rounds the sides of a ratio, not the ratio", async () => {
    const result = resultOf([
      row("mean", {}, 45011.8 / 41401.3, 0.026, { sides: [41401.3, 45011.8], comparison: "ratio" }),
    ]);
    const rules = parseRules({ round: { decimals: 2, overrides: { measures: "mean", decimals: -2 } } });
    expect(await body(result, { rules })).toMatch(/mean +41,400 +45,000 +1\.09 +0\.03 /);
    expect(await body(result)).toMatch(/mean +41,401 +45,012 +1\.087 +0\.026 /);
  });

  test("keeps trailing zeros, and never turns a standard error into 0", async () => {
    const text = await body(resultOf([row("gini", {}, 0.3, 0.0013)]), {
      rules: parseRules({ round: { decimals: 2 } }),
    });
    expect(text).toMatch(/gini +0\.30 +0\.001 +0\.30 to 0\.30/);
  });

  test("refuses two precisions, and a CV given in percent", () => {
    expect(() => parseRules({ round: { decimals: 1, significant: 2 } })).toThrow('either "decimals" or "significant"');
    expect(() => parseRules({ suppress: { cv_above: 30 } })).toThrow("must be a number > 0 and ≤ 1");
  });
});

describe("flags and suppression", () => {
  test("a result at a threshold passes, and one beyond it does not", async () => {
    const rows = [{ n: 30, df: 8 }, { n: 29 }, { df: 7 }, { se: 0.26 }, { se: null }, { se: 9, sides: [1, 2] }];
    const flagged = await published(
      rows.map((more) => row("x", {}, -1, 0.25, more)),
      { flag: { n_below: 30, cv_above: 0.25, df_below: 8 } },
    );
    expect(flagged.map(({ flags = [] }) => flags.join())).toEqual([
      "",
      "n-below",
      "df-below",
      "cv-above",
      "cv-above",
      "",
    ]);
  });

  test("a comparison that passes shows no side, as a side might not", async () => {
    const [shown] = await published([row("mean", {}, 5, 1, { sides: [10, 15] })], { suppress: { cv_above: 0.3 } });
    expect(shown).toMatchObject({ estimate: 5, sides: [null, null], flags: ["sides-withheld"] });
  });

  test("cut-offs and warnings that would give a suppressed median away are withheld", async () => {
    const share = (domain) => row("share", domain, 0.5, 0.01, { details: { to: 600 } });
    const warnings = ["Values above 1200 are lowered.", "y is missing in 1,200 rows, for quantile(p=0.5)."];
    const result = resultOf([share({}), share(NORTH), row("median", NORTH, 1200, 900)], { warnings });
    const shown = JSON.parse(await render(result, "json", { rules: parseRules({ suppress: { cv_above: 0.5 } }) }));
    expect(shown.results.map(({ details }) => details)).toEqual([{ to: 600 }, undefined, undefined]);
    expect(shown.warnings).toEqual([warnings[1], expect.stringContaining("1 warning withheld")]);
  });

  const layouts = FORMATS.flatMap((format) => [
    [format, false],
    [format, true],
  ]);
  test.each(layouts)("%s (wide: %s) does not depend on any suppressed figure", async (format, wide) => {
    const withSecret = async (s) => {
      const figures = {
        details: { line: s },
        sides: [s, s],
        t: s,
        p: 1 / s,
        band: [0, s],
        deff: s,
        n: 9,
        notes: [`A heap at ${s}.`],
      };
      const covariance = [
        [1, s],
        [s, s],
      ];
      const tests = [{ ...WALD, summary: `${s}`, statistic: s, p: 1 / s, verdict: `${s}` }];
      const result = resultOf([row("gini", {}, 0.3, 0.01), row("gini", NORTH, s, s / 7, figures)], {
        covariance,
        tests,
      });
      const options = { rules: parseRules({ suppress: { n_below: 10 } }), wide };
      if (format !== "xlsx") return render(result, format, options);
      return JSON.stringify(read(await renderWorkbook([{ result, options }])).Sheets);
    };
    const text = await withSecret(3);
    expect(text).toBe(await withSecret(5));
    expect(text).toContain("Suppressed: fewer than 10 rows.");
    expect(text).toContain("0.3");
  });
});
