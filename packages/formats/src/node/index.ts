export type { ColumnAbout, ColumnSelection, DataFile, LoadedColumns, ReadOptions } from "../columns/source.ts";
export { type UserDocument, withLines } from "../documents/yaml.ts";
export { type Ignored, refusalOf } from "../formats.ts";
export type { OpenOptions } from "../open.ts";
export { readDocument, storedFile } from "./files.ts";
export { onInterrupt } from "./interrupt.ts";
export { openDataFile, openWith } from "./open.ts";
export { Resources } from "./resources.ts";
