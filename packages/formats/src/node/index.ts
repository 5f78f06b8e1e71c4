export { readDocument, type UserDocument, withLines } from "../documents/yaml.ts";
export { type Ignored, refusalOf } from "../formats.ts";
export type { ColumnAbout, ColumnSelection, DataFile, LoadedColumns, ReadOptions } from "../source.ts";
export { onInterrupt } from "./interrupt.ts";
export { type OpenOptions, openDataFile } from "./open.ts";
export { startThread } from "./threads.ts";
