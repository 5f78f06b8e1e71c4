import type { PresetTable } from "@svyineq/core";

/** A row for each group or line, and a column for each spec of it. */
export function grid<T>(
  title: string,
  stub: string,
  rows: Readonly<Record<string, T>>,
  columns: Readonly<Record<string, (row: T) => string | null>>,
): PresetTable {
  return {
    title,
    stub,
    columns: Object.keys(columns),
    rows: Object.entries(rows).map(([label, row]) => ({
      label,
      cells: Object.values(columns).map((spec) => spec(row)),
    })),
  };
}

/** A table with one estimate a row. */
export const list = (title: string, rows: Readonly<Record<string, string>>): PresetTable =>
  grid(title, "Measure", rows, { Estimate: (spec) => spec });

/** Columns for a table whose rows are the arguments of the group measures. */
export const GROUP_STATISTICS = {
  "Population share": (limits: string) => `population_share(${limits})`,
  "Income share": (limits: string) => `income_share(${limits})`,
  Mean: (limits: string) => `group_mean(${limits})`,
  "Relative mean": (limits: string) => `relative_mean(${limits})`,
};

/** The arguments for each of the groups that some cut-offs make, from the lowest. */
export function limitsBetween(of: string, cuts: readonly number[]): string[] {
  return [...cuts, undefined].map((to, k) =>
    [`of=${of}`, k > 0 && `from=${cuts[k - 1]}`, to !== undefined && `to=${to}`].filter(Boolean).join(", "),
  );
}
