// The commented job that `init` writes.
import { count, isRecord, listSome } from "@svyineq/core/internal";
import type { FirstLook } from "@svyineq/formats";
import { forLine, inParagraphs } from "@svyineq/report";

export interface Findings extends FirstLook {
  /** The job's keys of these names. */
  readonly data: Readonly<Record<string, unknown>>;
  readonly prepare: object;
  /** Where the outputs go, without an extension. */
  readonly stem: string;
}

/** A value on one line of YAML. */
function flow(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(flow).join(", ")}]`;
  if (isRecord(value)) return `{ ${entriesOf(value).map(pair).join(", ")} }`;
  const isPlain = typeof value === "string" && /^[a-z_][\w./-]*$/i.test(value) && !/^(true|false|null)$/i.test(value);
  return isPlain ? value : JSON.stringify(value);
}

const pair = ([key, value]: [string, unknown]): string => `${flow(key)}: ${flow(value)}`;
const entriesOf = (keys: object): [string, unknown][] =>
  Object.entries(keys).filter(
    ([, value]) => value !== undefined && !(typeof value === "object" && Object.keys(value).length === 0),
  );
const comment = (text: string): string => `# ${forLine(text)}`;

function guessed(line: string, others: readonly string[] = [], note = ""): string {
  return `${line} ${comment(`guess${note}${others.length > 0 ? `; or ${listSome(others)}` : ""}`)}`;
}

function designLines({ design, guess, readyMade, refusals }: Findings): string[] {
  const notes = [
    ...readyMade
      .filter((name) => name !== design)
      .map((name) => `Guess: the ready-made design ${name} may fit. "svyineq designs ${name}" says what it needs.`),
    ...refusals.map((refusal) => `Tried and passed over: ${refusal}`),
  ].map(comment);
  if (typeof design === "string")
    return [...notes, guessed(`design: ${design}`, [], `: see "svyineq designs ${design}"`)];
  const candidates: Record<string, readonly string[]> = {
    weight: guess.weights,
    strata: guess.strata,
    clusters: guess.psus,
  };
  const unused = Object.entries(candidates).filter(
    ([key, columns]) => columns.length > 0 && design?.[key] === undefined,
  );
  notes.push(...unused.map(([key, columns]) => comment(`Guess, not used: "${key}" may be ${listSome(columns)}.`)));
  if (!design) {
    const advice = "No design was found, so this is taken as a simple random sample. Name the weight, strata and PSUs:";
    const example = "design: { type: multistage, weight: WEIGHT, strata: STRATUM, clusters: [PSU] }";
    return [...notes, ...[advice, example, 'Or, if it is one, say so with "design: srs".'].map(comment)];
  }
  const reasons: Record<string, string> = {
    replicates: ": the method is the one whose scale fits their spread",
    lonely: ": some stratum has only one PSU",
  };
  const keys = entriesOf(design).map(([key, value]) => {
    const others = candidates[key]?.filter((column) => ![value].flat().includes(column));
    return guessed(`  ${key}: ${flow(value)}`, others, reasons[key]);
  });
  return [...notes, "design:", ...keys];
}

/** Suspect codes are written as comments: a guess must not drop values. */
function prepareLines({ prepare, columns }: Findings): string[] {
  const { na = {}, ...steps } = Object.fromEntries(entriesOf(prepare));
  const suspects = columns.flatMap(({ name, suspect_codes: found }) => {
    if (!found) return [];
    const rows = found.reduce((sum, code) => sum + code.rows, 0);
    return guessed(`    ${flow(name)}: ${flow(found.map(({ code }) => code))}`, [], `: in ${count(rows, "row")}`);
  });
  const own = Object.entries(na as object).map((entry) => `    ${pair(entry)}`);
  const active = [
    ...Object.entries(steps).map((step) => `  ${pair(step)}`),
    ...(own.length > 0 ? ["  na:", ...own] : []),
  ];
  const given = active.length > 0 ? ["prepare:", ...active] : [];
  if (suspects.length === 0) return given;
  const heads = [...(active.length > 0 ? [] : ["prepare:"]), ...(own.length > 0 ? [] : ["  na:"])];
  const advice = 'These look like codes for a missing value. If they are, take "# " from the lines below.';
  return [...given, comment(advice), ...[...heads, ...suspects].map((line) => `# ${line}`)];
}

export function starterJob(findings: Findings): string {
  const { data, variables, columns, stem } = findings;
  const [y = "1", ...others] = variables;
  const [by, ...otherDomains] = columns.flatMap(({ name, distinct = 0, kind }) =>
    kind === "text" && distinct > 1 && distinct <= 30 && name !== y ? name : [],
  );
  const paragraphs = [
    [
      comment(
        'A job to begin from. Check each guess against the survey\'s documentation, then run it with "svyineq run".',
      ),
      "version: 1",
      `data: ${flow(entriesOf(data).length > 1 ? data : data.file)}`,
    ],
    designLines(findings),
    prepareLines(findings),
    [
      "tables:",
      "  - name: summary",
      guessed(`    y: ${flow(variables.length > 0 && !Number.isNaN(Number(y)) ? `\`${y}\`` : y)}`, others.slice(0, 4)),
      `    measures: [mean, median, gini, poverty_rate] ${comment('see "svyineq measures"')}`,
      ...(by === undefined ? [] : [`    # ${guessed(`by: ${flow(by)}`, otherDomains)}`]),
      `    outputs: ${flow([`${stem}.csv`, `${stem}.html`])}`,
    ],
  ];
  return inParagraphs(paragraphs.map((lines) => lines.join("\n")));
}
