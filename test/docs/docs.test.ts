import { spawnSync } from "node:child_process";
import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { builtIns } from "svyineq";
import { expect, test } from "vitest";
import { byFamily, entriesOf } from "../../packages/cli/src/reference/entries.ts";
import { BIN, ROOT, scratch } from "../support/command.ts";

const PAGES = [
  "README.md",
  ...readdirSync(join(ROOT, "docs")).flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : [])),
];
const read = (page) => readFileSync(join(ROOT, page), "utf8");
const blocks = (page, language) =>
  [...read(page).matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, "gms"))].map((match) => match[1]);

/** As GitHub makes them from a page's headings. */
const anchorsOf = (page) =>
  [...read(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, "")
      .replaceAll(" ", "-"),
  );

const INTRODUCTION = `# Measures

<!-- Written from the definitions by: npx vitest run test/docs -u -->

\`svyineq measures NAME\` prints a measure with an example, or the measures of a preset.

y is the variable, w the weight, μ the mean, m the median, F the distribution function and Q the quantile function.
A "mean" is always weighted. Shares and rates are proportions. Every measure also takes \`y=\`, \`where=\` and \`size=\`, and
measures combine by arithmetic: see [Estimating](estimating.md). [Conventions](conventions.md) covers ties and boundaries.
`;

/** A parameter is explained once in a family, under the first entry that has it. */
function section({ kind, signature, summary, facts, parameters }, _index, family) {
  if (kind === "preset") return `- \`${signature}\`: ${summary}.`;
  const line = ({ name, takes, need, description }) => `- \`${name}\` (${takes}; ${need}): ${description}`;
  const firstWith = (parameter) => family.find((entry) => entry.parameters.map(line).includes(line(parameter)));
  const own = parameters.filter((parameter) => firstWith(parameter).signature === signature);
  const shared = parameters.filter((parameter) => !own.includes(parameter));
  const lines = [
    ...Object.entries<string>(facts).flatMap(([label, text]) => (label === "Example" ? [] : `- ${label}: ${text}`)),
    ...own.map(line),
    ...[...new Set(shared.map(firstWith))].map((entry) => {
      const names = shared.filter((parameter) => firstWith(parameter) === entry).map(({ name }) => `\`${name}\``);
      return `- ${names.join(", ")}: as for \`${entry.name}\``;
    }),
  ];
  return [`### \`${signature}\``, `${summary}.`, lines.join("\n")].join("\n\n");
}

test("the measure reference is what the definitions say", async () => {
  const families = byFamily(entriesOf(builtIns, ["measure", "preset", "density"]));
  const body = families.flatMap(([family, entries]) => [`## ${family}`, ...entries.map(section)]).join("\n\n");
  await expect(`${INTRODUCTION}\n${body}\n`).toMatchFileSnapshot("../../docs/measures.md");
});

test.each(PAGES)("the links in %s lead somewhere", (page) => {
  const prose = read(page).replace(/```.*?```|`[^`\n]*`/gs, "");
  const dead = [...prose.matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].filter(([, path, anchor]) => {
    const target = path ? join(dirname(page), path) : page;
    return !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(dead.map(([link]) => link)).toEqual([]);
});

test("the README counts the measures", () => {
  expect(read("README.md")).toContain(`**Measures:** ${builtIns.list("measure").length},`);
});

test("the README lists every page", () => {
  expect(PAGES.slice(1).filter((page) => !read("README.md").includes(`(${page})`))).toEqual([]);
});

test.each([
  "README.md",
  "docs/tutorial.md",
  "docs/estimating.md",
  "docs/recipes.md",
  "docs/comparisons.md",
  "docs/output.md",
  "docs/resampling.md",
])("the commands in %s run, and print what it shows", (page) => {
  const cwd = scratch();
  cpSync(join(ROOT, "examples"), join(cwd, "examples"), { recursive: true });
  const script = [
    "set -e",
    "npm() { :; }",
    `svyineq() { "${process.execPath}" "${BIN}" "$@"; }`,
    ...blocks(page, "sh"),
  ].join("\n");
  const { status, stdout, stderr } = spawnSync("bash", ["-c", script], { cwd, encoding: "utf8" });
  expect(status, stderr).toBe(0);
  for (const shown of blocks(page, "text")) expect(stdout).toContain(shown);
});
