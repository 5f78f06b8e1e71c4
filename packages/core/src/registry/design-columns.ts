// How a design's keys name columns.
import { type ColumnSource, findColumn, foldName } from "../contracts/columns.ts";
import { InputError } from "../contracts/errors.ts";
import { type Column, type Param, param } from "../contracts/param.ts";
import { quote } from "../contracts/wording.ts";

type Header = Pick<ColumnSource, "name" | "columns">;

/** An agency's code, such as DB050. The nearest name to one is another variable, not its right spelling. */
const CODE = /^[a-z]{2}\d{3,4}$/i;

const holds = ({ columns }: Header, name: string): boolean =>
  columns.some((column) => foldName(column) === foldName(name));
const namesIn = (data: Header, wanted: string): string[] => (holds(data, wanted) ? [wanted] : wanted.split("|"));

export const hasColumn = (data: Header, wanted: string): boolean =>
  namesIn(data, wanted).some((name) => holds(data, name));

/** The column that `wanted` names. "a|b" is the first of these that the data has. */
export function designColumn(data: Header, wanted: string): string {
  const names = namesIn(data, wanted);
  const found = names.find((name) => holds(data, name));
  if (found !== undefined || (names.length === 1 && !CODE.test(wanted))) {
    return findColumn(data.columns, found ?? wanted, data.name);
  }
  throw new InputError(
    `${data.name} has no column ${names.map(quote).join(" or ")}. Join it from the file that has it, or name the ` +
      'right one in a design file: "svyineq designs NAME" prints a ready-made design, with notes, for editing.',
  );
}

/** Columns of labels that are crossed. They may be written "a,b", and a single one is recorded as its name. */
export function crossedColumns(description: string): Param<readonly Column[] | undefined> {
  return Object.assign(param.list(param.column("labels"), { optional: true, description }), { crossed: true });
}

export const isCrossed = (shape: Param): boolean => "crossed" in shape;

export function splitCrossed(data: Header, given: unknown): unknown {
  if (typeof given !== "string" || !given.includes(",") || holds(data, given)) return given;
  return given.split(",").map((name) => name.trim());
}

/** Other names for a weight are the same weight, but other strata are another design. */
export function standInWarning(data: Header, key: string, given: unknown): string[] {
  if (typeof given !== "string" || !hasColumn(data, given)) return [];
  const [first] = namesIn(data, given);
  if (holds(data, first)) return [];
  return [
    `${data.name} has no column ${quote(first)}, so ${quote(designColumn(data, given))} stands in for it as ` +
      `${quote(key)}. The standard errors are approximate; coarser strata tend to make them too large.`,
  ];
}
