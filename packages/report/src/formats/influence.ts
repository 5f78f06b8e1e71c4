import type { ColumnSource, Labels, Result } from "@svyineq/core";
import { publish } from "../rules/apply.ts";
import type { Rules } from "../rules/keys.ts";
import { forCsv } from "../text/escape.ts";
import { describeDomain } from "../wording/domains.ts";
import { csvChunks } from "./csv.ts";

/** Each row's number, its identifiers, and its u* for each result. */
export interface InfluenceTable {
  readonly rows: number;
  /** "row", then the identifiers, then the results. */
  readonly names: readonly string[];
  readonly ids: readonly Labels[];
  readonly values: readonly (Float64Array | null)[];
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

export function influenceCsv({ rows, names, ids, values }: InfluenceTable): Generator<string> {
  const fields = ids.map(({ levels }) => levels.map(forCsv));
  return csvChunks(names, rows, (row) => {
    let line = String(row + 1);
    for (let k = 0; k < ids.length; k++) line += `,${fields[k][ids[k].codes[row]] ?? ""}`;
    for (const column of values) line += column && Number.isFinite(column[row]) ? `,${column[row]}` : ",";
    return line;
  });
}

/** For a result that was estimated with `influence: true`. `ids` are columns of `data`, read as labels. */
export function influenceTable(
  result: Result,
  data: ColumnSource,
  ids: readonly string[],
  rules?: Rules,
): InfluenceTable {
  const { results, influence = [] } = publish(result, rules);
  const titles = results.map(({ measure, domain }) => [measure, describeDomain(domain)].filter(Boolean).join(" | "));
  return {
    rows: data.rows,
    names: distinct(["row", ...ids, ...titles]),
    ids: ids.map((column) => data.labels(column)),
    values: influence,
  };
}
