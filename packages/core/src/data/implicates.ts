import type { ColumnSource, Labels } from "../contracts/columns.ts";
import type { Read } from "../contracts/design.ts";
import { InputError } from "../contracts/errors.ts";
import { count, quote } from "../contracts/wording.ts";
import { compileColumns } from "./expression.ts";
import { numberLabels } from "./labels/levels.ts";
import { levelOrder } from "./order.ts";

/** What tells the implicates apart: a column of labels, or arithmetic on columns. */
export interface ImplicateKey {
  readonly text: string;
  readonly reads: readonly Read[];
  /** The label of an unimputed copy, which is no implicate. */
  readonly original?: string;
  labels(data: ColumnSource): Labels;
}

export function implicateKey(text: string, header: ColumnSource): ImplicateKey {
  const expression = compileColumns(text, header, "value");
  if (!expression.isColumn) {
    const labels = (data: ColumnSource): Labels => numberLabels(expression.evaluate(data, () => {}));
    return { text, reads: expression.reads, labels };
  }
  const [{ column }] = expression.reads;
  return { text: column, reads: [{ from: header, column, as: "labels" }], labels: (data) => data.labels(column) };
}

/** Each implicate's rows, in the order of their labels, and the rows that have none. */
export function implicateRows(
  key: ImplicateKey,
  data: ColumnSource,
): { parts: { label: string; rows: Int32Array }[]; missing: number[] } {
  const labels = key.labels(data);
  const members = labels.levels.map((): number[] => []);
  const missing: number[] = [];
  for (const [row, code] of labels.codes.entries()) (members[code] ?? missing).push(row);
  const parts = levelOrder(labels).map((level) => ({
    label: labels.levels[level],
    rows: Int32Array.from(members[level]),
  }));
  const isOriginal = (label: string): boolean => label === key.original || Number(label) === Number(key.original);
  return { parts: parts.filter(({ label, rows }) => rows.length > 0 && !isOriginal(label)), missing };
}

/** Imputations usually come in fives, so one more that is numbered 0 is likely the data before imputation. */
export function originalWarnings(parts: readonly { readonly label: string }[]): string[] {
  if (parts.length % 5 !== 1 || !parts.some(({ label }) => label !== "" && Number(label) === 0)) return [];
  return [
    `There are ${parts.length} implicates, and one is numbered 0. If that is the unimputed copy, the results are ` +
      'wrong: add "original: 0" under "implicates".',
  ];
}

/** The implicates, each a complete copy of the sample. */
export function splitImplicates(key: ImplicateKey, data: ColumnSource): { label: string; rows: Int32Array }[] {
  const { parts, missing } = implicateRows(key, data);
  const column = key.text;
  if (missing.length > 0) {
    throw new InputError(
      `${data.name}, ${data.locate(missing[0])}, column ${quote(column)}: the implicate is missing. Give every row one.`,
    );
  }
  const odd = parts.find(({ rows }) => rows.length !== parts[0].rows.length);
  if (parts.length < 2 || odd) {
    const found = odd
      ? `implicate ${quote(odd.label)} has ${count(odd.rows.length, "row")} and ${quote(parts[0].label)} has ${parts[0].rows.length}`
      : "there is only one implicate";
    throw new InputError(
      `${data.name}, column ${quote(column)}: ${found}. Stack two or more complete copies of the sample, and nothing ` +
        'else. To leave out an unimputed copy, often numbered 0, add "original: 0" under "implicates".',
    );
  }
  return parts;
}
