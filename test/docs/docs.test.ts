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

\`svyineq measures [NAME]\` prints the same. To rewrite this page from the definitions, run \`npx vitest run test/docs -u\`.

y is the variable, w the weight, μ the mean, m the median, F the distribution function and Q the quantile function.
A "mean" is always weighted. Shares and rates are proportions. Every measure also takes \`y=\`, \`where=\` and \`size=\`, and
measures combine by arithmetic: see [Estimating](estimating.md). [Conventions](conventions.md) covers ties and boundaries.
`;

function section({ kind, signature, summary, facts, parameters }) {
  const cell = (text) => text.replaceAll("|", "\\|");
  const code = (label, text) => (label === "Example" ? `\`${text}\`` : text);
  const lines =
    kind === "preset" ? [] : Object.entries(facts).map(([label, text]) => `- ${label}: ${code(label, text)}`);
  const rows = parameters.map(
    ({ name, takes, need, description }) => `| \`${name}\` | ${cell(takes)}; ${need} | ${cell(description)} |`,
  );
  const table = rows.length > 0 ? ["| Parameter | Takes | Meaning |", "|---|---|---|", ...rows] : [];
  return [`### \`${signature}\``, `${summary}.`, lines.join("\n"), table.join("\n")].filter(Boolean).join("\n\n");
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
