import { type ColumnSource, InputError, type Labels, type Result } from "@svyineq/core";
import { csvLine } from "./csv.ts";
import { forCsv } from "./escape.ts";
import type { OutputFile } from "./file.ts";
import { publish } from "./published.ts";
import type { Rules } from "./rules.ts";
import { describeDomain } from "./wording.ts";

/** Each row's number, its identifiers, and its u* for each result. */
export interface InfluenceTable {
  readonly rows: number;
  /** "row", then the identifiers, then the results. */
  readonly names: readonly string[];
  readonly ids: readonly Labels[];
  readonly values: readonly (Float64Array | null)[];
}

const CHUNK_CHARACTERS = 1 << 20;

/** The format that a file's name asks for. */
export function influenceFormat(path: string): "csv" | "parquet" {
  if (/\.parquet$/i.test(path)) return "parquet";
  if (/\.csv$/i.test(path)) return "csv";
  throw new InputError(`Cannot tell the format of ${path}. End its name in .csv or .parquet.`);
}

function distinct(names: readonly string[]): string[] {
  const taken = new Set<string>();
  return names.map((name) => {
    let unique = name;
    for (let copy = 2; taken.has(unique); copy++) unique = `${name}_${copy}`;
    taken.add(unique);
    return unique;
  });
}

function* csvChunks({ rows, names, ids, values }: InfluenceTable): Generator<string> {
  const fields = ids.map(({ levels }) => levels.map(forCsv));
  let chunk = csvLine(names);
  for (let row = 0; row < rows; row++) {
    chunk += row + 1;
    for (let k = 0; k < ids.length; k++) chunk += `,${fields[k][ids[k].codes[row]] ?? ""}`;
    for (const column of values) chunk += column && Number.isFinite(column[row]) ? `,${column[row]}` : ",";
    chunk += "\n";
    if (chunk.length < CHUNK_CHARACTERS) continue;
    yield chunk;
    chunk = "";
  }
  yield chunk;
}

/** The file of u* for a result that was estimated with `influence: true`. `ids` are columns of `data`, read as labels. */
export async function influenceFile(
  path: string,
  result: Result,
  { data, ids, rules }: { data: ColumnSource; ids: readonly string[]; rules?: Rules },
): Promise<OutputFile> {
  const { results, influence = [] } = await publish(result, rules);
  if (influence.every((values) => values === null)) {
    throw new InputError(
      `Cannot write ${path}: no result has a u*. Each is undefined, suppressed, or cannot be linearized.`,
    );
  }
  const titles = results.map(({ measure, domain }) => [measure, describeDomain(domain)].filter(Boolean).join(" | "));
  const table = {
    rows: data.rows,
    names: distinct(["row", ...ids, ...titles]),
    ids: ids.map((column) => data.labels(column)),
    values: influence,
  };
  if (influenceFormat(path) === "csv") return { path, content: csvChunks(table) };
  return { path, content: await (await import("./parquet.ts")).toParquet(table) };
}
