export { fromTables, PUBLISHED_KEYS } from "../published/published.ts";
export { checkTable } from "../published/table.ts";
export { planComparison } from "./compare.ts";
