// A first look at a file, as the form shows it.
import type { DesignSpec, MeasureDefinition } from "@svyineq/core";
import { type ColumnSummary, isRecord } from "@svyineq/core/internal";
import { READY_MADE } from "@svyineq/designs/internal";
import { type FirstLook, firstLook, readyMadeDocument } from "@svyineq/formats";
import { titler, valuesOf } from "@svyineq/report";
import type { Choice, Form, Opened } from "../messages.ts";
import { openData } from "./analyse.ts";
import { builtIns } from "./built-ins.ts";
import { inPageWords, placed } from "./faults.ts";
import { dataOf, READY } from "./job.ts";
import { toYaml } from "./reproduce.ts";
import type { PageSession } from "./session.ts";

const SUMMARY = builtIns.get("preset", "summary").measures ?? [];
const USUAL = [...SUMMARY, "qsr", "theil"];
const SUGGESTED = "The suggested design is a guess. Check it against the survey’s documentation.";
const NOT_FOUND =
  "No column looks like a weight, a stratum or a cluster. Choose the design that the survey’s documentation gives.";

function designForm(design: string | DesignSpec | undefined): Form {
  if (design === undefined) return {};
  if (typeof design === "string") return { kind: READY + design, written: READY_MADE[design] };
  if (design.implicates) return { kind: "written", written: toYaml(design) };
  const { type, clusters, replicates, ...rest } = design;
  const keys = Object.entries({
    ...rest,
    ...(isRecord(replicates) && replicates),
    kind: type,
    psu: [clusters].flat()[0],
  });
  return Object.fromEntries(
    keys.flatMap(([key, value]) => (value === undefined ? [] : [[key, String(value as string | number)]])),
  );
}

function remarksOn({ design, readyMade, refusals }: FirstLook): string[] {
  return [
    design === undefined ? NOT_FOUND : SUGGESTED,
    ...readyMade
      .filter((name) => name !== design)
      .map((name) => `The ready-made design ${name} may fit: it is in the list.`),
    ...refusals.map((refusal) => `Tried and passed over: ${inPageWords(refusal)}`),
  ];
}

/** A column's name as an expression has it. */
const asTerm = (name: string): string => (/^[\p{L}_][\p{L}\p{N}_]*$/u.test(name) ? name : `\`${name}\``);

function catalogueEntry({ name, summary, examples, family = "Other measures" }: MeasureDefinition): Choice {
  const [args = ""] = examples ?? [];
  const words = summary.length > 60 ? `${summary.slice(0, 59)}…` : summary;
  return { value: args === "" ? name : `${name}(${args})`, text: `${name}: ${words}`, group: family };
}

function listsFor({ columns, variables }: FirstLook): Opened["lists"] {
  const titleOf = titler(builtIns);
  const named = (kind: "preset" | "variance" | "interval"): Choice[] =>
    builtIns.list(kind).map(({ name }) => ({ value: name, text: name }));
  const labelled = ({ name, label }: ColumnSummary): string => (label ? `${name}: ${label}` : name);
  const labels = new Map(columns.map(({ name, label }) => [name, label]));
  const catalogue = builtIns.list("measure").map(catalogueEntry);
  return {
    columns: columns
      .filter(({ name }) => name.trim() !== "")
      .map((column) => ({ value: column.name, text: labelled(column) })),
    variables: variables.map((name) => ({ value: asTerm(name), text: labels.get(name) ?? "" })),
    usual: USUAL.map((value) => ({ value, text: titleOf(value).title })),
    catalogue: [...new Set(catalogue.map(({ group }) => group))].flatMap((family) =>
      catalogue.filter(({ group }) => group === family),
    ),
    presets: named("preset").filter(({ value }) => value !== "summary"),
    variances: named("variance"),
    intervals: named("interval"),
    designs: Object.keys(READY_MADE).map((name) => {
      const { description } = readyMadeDocument(READY_MADE, name).value as { description: string };
      return { value: READY + name, text: `${name}: ${description.split(/[,.] /)[0]}`, group: "Ready-made designs" };
    }),
  };
}

export async function open(session: PageSession, form: Form): Promise<Opened> {
  const { data: reading } = dataOf(form);
  const table = await openData(session, reading);
  session.activity = "Looking for the design";
  const look = await firstLook(session, table, reading).catch((error) => {
    throw placed(error, [], "file");
  });
  const { columns, variables } = look;
  const [y] = variables;
  return {
    name: table.name,
    rows: table.rows,
    columnCount: table.columns.length,
    columns: columns.map((column) => ({ ...column, values: valuesOf(column) })),
    suspects: columns.flatMap(({ name, suspect_codes: found = [] }) =>
      found.map(({ code, rows }) => ({ column: name, code, rows, entry: `${asTerm(name)}=${code}` })),
    ),
    notes: look.notes.map(inPageWords),
    suggested: { ...designForm(look.design), y: y && asTerm(y), measures: SUMMARY.join("\n") },
    remarks: remarksOn(look),
    lists: listsFor(look),
    readyMade: Object.fromEntries(Object.entries(READY_MADE).map(([name, text]) => [READY + name, text])),
  };
}
