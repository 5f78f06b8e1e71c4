import type { PresetTable } from "@svyineq/core";

/** A table with one estimate a row. */
export function list(title: string, rows: Readonly<Record<string, string>>): PresetTable {
  return {
    title,
    stub: "Measure",
    columns: ["Estimate"],
    rows: Object.entries(rows).map(([label, spec]) => ({ label, cells: [spec] })),
  };
}

export const GROUP_STATISTICS = {
  "Population share": "population_share",
  "Income share": "income_share",
  Mean: "group_mean",
  "Relative mean": "relative_mean",
};

export interface Group {
  readonly label: string;
  /** The arguments of the group measures. */
  readonly limits: string;
  /** The spec for the first column, if the table has one. */
  readonly lead?: string | null;
}

/** A group × statistic table. */
export function groupTable(
  title: string,
  groups: readonly Group[],
  statistics: Readonly<Record<string, string>> = GROUP_STATISTICS,
  lead?: string,
): PresetTable {
  return {
    title,
    stub: "Group",
    columns: [...(lead ? [lead] : []), ...Object.keys(statistics)],
    rows: groups.map((group) => ({
      label: group.label,
      cells: [
        ...(lead ? [group.lead ?? null] : []),
        ...Object.values(statistics).map((name) => `${name}(${group.limits})`),
      ],
    })),
  };
}

/** The arguments for each of the groups that some cut-offs make, from the lowest. */
export function limitsBetween(of: string, cuts: readonly number[]): string[] {
  return [...cuts, undefined].map((to, k) =>
    [`of=${of}`, k > 0 && `from=${cuts[k - 1]}`, to !== undefined && `to=${to}`].filter(Boolean).join(", "),
  );
}
