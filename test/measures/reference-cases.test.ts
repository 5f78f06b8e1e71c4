// The command line against a separate implementation in R, whose design variances are R survey 4.5's.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { svyineq } from "../cli/support.ts";
import { dataFile, ROOT } from "../support/command.ts";

const cases = readFileSync(dataFile("reference-cases.jsonl"), "utf8")
  .trim()
  .split("\n")
  .map((line) => JSON.parse(line));
const expand = (text) => text.replaceAll("{data}", dataFile("")).replaceAll("{project}", ROOT);

/** What differs from the expected rows, as sentences. Tolerances are relative. */
function differences(output, { results, covariance = [], tolerance }) {
  const pairs = covariance.flatMap((row, i) =>
    row.map((want, j) => ["covariance", output.covariance[i][j], want, tolerance.se]),
  );
  for (const { measure, domain, ci = [], ...figures } of results) {
    const got = output.results.find(
      (row) => row.measure === measure && JSON.stringify(row.domain) === JSON.stringify(domain),
    );
    for (const [key, want] of Object.entries(figures)) {
      pairs.push([
        `${measure} ${key}`,
        got?.[key],
        want,
        key === "se" || key === "deff" ? tolerance.se : tolerance.estimate,
      ]);
    }
    pairs.push(...ci.map((want, k) => [`${measure} ci`, got?.ci[k], want, 1e-7]));
  }
  const agrees = (got, want, within) =>
    want === null ? got === null : typeof got === "number" && Math.abs(got - want) <= within * Math.abs(want) + 1e-12;
  return pairs.filter(([, ...pair]) => !agrees(...pair)).map(([what, got, want]) => `${what} is ${got}, not ${want}`);
}

test.each(cases.map((item) => [item.group, item.name, item]))("%s: %s", async (_group, _name, item) => {
  const files = Object.fromEntries(Object.entries(item.files ?? {}).map(([name, text]) => [name, expand(text)]));
  const { status, stderr, json } = await svyineq([...item.args.map(expand), "--format", "json"], { files });
  expect(status, stderr).toBe(item.exit ?? 0);
  for (const text of item.stderr ?? []) expect(stderr.toLowerCase()).toContain(text.toLowerCase());
  expect(status === 2 ? [] : differences(json(), item)).toEqual([]);
});
