import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { BIN, ROOT, scratch } from "../support/command.ts";
import { typeCheck } from "../support/types.ts";

const read = (path) => readFileSync(join(ROOT, path), "utf8");
const blocks = (page, language) =>
  [...read(page).matchAll(new RegExp(`^\`\`\`(?:${language})\\n(.*?)^\`\`\``, "gms"))].map((match) => match[1]);

/** Each TypeScript or YAML block is a file, named in its first line. */
const filesOf = (page) =>
  Object.fromEntries(blocks(page, "ts|yaml").map((text) => [text.match(/^\S+ (\S+)/)[1], text]));

const GUIDES = ["docs/adding-a-measure.md", "docs/adding-a-design.md", "docs/adding-a-method.md"];

test.each(GUIDES)("the code of %s runs in an empty folder, and prints what the page shows", (page) => {
  const cwd = scratch({ ...filesOf(page), "survey.csv": read("examples/survey.csv") });
  const script = ["set -e", `svyineq() { "${process.execPath}" "${BIN}" "$@"; }`, ...blocks(page, "sh")].join("\n");
  const { status, stdout, stderr } = spawnSync("bash", ["-c", script], { cwd, encoding: "utf8" });
  expect(status, stdout + stderr).toBe(0);
  for (const shown of blocks(page, "text")) expect(stdout).toContain(shown.trim());
});

test("the guides' plugins are well typed, and mistakes in equations are type errors", () => {
  const mistakes = `import { defineMeasure, param } from "svyineq";
    const about = { name: "a", summary: "A" };
    // @ts-expect-error
    defineMeasure({ ...about, equations: { mu: (y, { nu }) => y - nu } });
    // @ts-expect-error
    defineMeasure({ ...about, params: { p: param.number() }, equations: { mu: (y, { mu }, { q }) => y - mu - q } });
    // @ts-expect-error
    defineMeasure({ ...about, outputs: ["nu"], equations: { mu: (y, { mu }) => y - mu } });
    // @ts-expect-error
    defineMeasure({ ...about, estimate: (sample) => sample.mean().value });`;
  expect(typeCheck({ ...Object.assign({}, ...GUIDES.map(filesOf)), "mistakes.ts": mistakes })).toEqual([0, ""]);
});

test("the guide to measures names everything that a sample has", () => {
  const [, members] = read("packages/core/src/contracts/sample.ts").split("export interface Sample");
  const names = [...members.matchAll(/^ {2}(?:readonly )?(\w+)[(<:]/gm)].map((match) => match[1]);
  expect(names.length).toBeGreaterThan(20);
  expect(names.filter((name) => !read(GUIDES[0]).includes(`\`${name}`))).toEqual([]);
});
