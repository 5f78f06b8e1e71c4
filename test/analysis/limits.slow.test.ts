// Past each limit the command line refuses, within a cap on its memory and time. limits-input.slow.test.ts has the readers'.
import { expect, test } from "vitest";
import { svyineq } from "../support/command.ts";

const CAPPED = { timeout: 30_000, env: { ...process.env, NODE_OPTIONS: "--max-old-space-size=200" } };
const aliases = Array.from({ length: 30 }, (_, k) => `k${k + 1}: &k${k + 1} [${Array(9).fill(`*k${k}`).join(", ")}]`);
const list = (length) => `[${Array.from({ length }, (_, k) => (k + 1) / 1000).join(",")}]`;
const files = {
  "t.csv": "y\n1\n2\n",
  "ids.csv": `y\n${Array.from({ length: 150_000 }, (_, k) => k).join("\n")}\n`,
  "aliases.yaml": ["type: srs", "k0: &k0 [1]", ...aliases].join("\n"),
  "deep.yaml": `type: ${"[".repeat(100_000)}`,
  "large.yaml": `type: srs\n#${"x".repeat(5 << 20)}`,
};

test.each([
  ["domains", ["ids.csv", "--by", "y"], /limit of 100,000 domains/],
  [
    "the depth of a condition",
    ["t.csv", "--where", `${"(".repeat(20_000)}y > 1${")".repeat(20_000)}`],
    /limit of 200 levels/,
  ],
  ["the depth of a spec", ["t.csv", "-m", `${"log(".repeat(5000)}mean${")".repeat(5000)}`], /limit of 200 levels/],
  ["the length of an expression", ["t.csv", "-m", `mean${" ".repeat(110_000)}`], /limit of 100000 characters/],
  ["lists in a spec", ["t.csv", "-m", `fgt(alpha=${list(900)}, line=${list(900)})`], /limit of 10000 results/],
  [
    "a covariance matrix",
    ["ids.csv", "--where", "y < 6000", "--by", "y", "-m", "mean", "--covariance"],
    /limited to 5,000 results/,
  ],
  ["YAML aliases", ["t.csv", "--design", "aliases.yaml"], /nests or repeats/],
  ["YAML nesting", ["t.csv", "--design", "deep.yaml"], /deep.yaml/],
  ["the size of a design file", ["t.csv", "--design", "large.yaml"], /over 4 MB/],
])("%s", (_, args, message) => {
  const { status, stderr } = svyineq(["estimate", ...args, "--y", "y"], { files, ...CAPPED });
  expect(stderr).toMatch(message);
  expect(status).toBe(2);
});
