// What the command line needs beyond the public API. It changes with the command line: do not import it elsewhere.
export { findColumn } from "./data/columns.ts";
export { messageOf } from "./errors.ts";
export { count, listSome, quote, suggest } from "./wording.ts";
