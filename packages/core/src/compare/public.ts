export { type PublishedOptions, published } from "../published/published.ts";
export type { PublishedTable } from "../published/table.ts";
export { compare } from "./compare.ts";
export type { CompareOptions } from "./options.ts";
