export type { ColumnSource, Labels } from "./data/columns.ts";
export { InputError, UndefinedError } from "./errors.ts";
