import { InputError } from "@svyineq/core";
import { isRecord, quote } from "@svyineq/core/internal";
import { documentOf, withLines } from "@svyineq/formats/documents";

/** A design's keys, over those of its file if it has one. */
export interface GivenDesign {
  readonly file?: { readonly name: string; readonly bytes: readonly number[] };
  readonly keys: unknown;
}

const isKeys = (value: unknown): value is Record<string, unknown> =>
  isRecord(value) && typeof value.numbers !== "function";

/** A list of keys, as under `join`, is merged item by item. */
function merged(base: unknown, changes: unknown): unknown {
  if (Array.isArray(base) && base.some(isKeys)) {
    const items = [changes].flat();
    return Array.from({ length: Math.max(base.length, items.length) }, (_, k) => merged(base[k], items[k] ?? {}));
  }
  if (!isKeys(base) || !isKeys(changes)) return changes;
  const entries = Object.entries(changes).map(([key, value]) => [key, merged(base[key], value)]);
  return { ...base, ...Object.fromEntries(entries) };
}

/** R reads the data, so a second file must come as a data frame, and nothing here applies its missing codes. */
export function checkSecondFiles(value: unknown, path: readonly string[] = []): void {
  const key = path.at(-1);
  if (key === "derive" || key === "na") return;
  if (Array.isArray(value)) for (const item of value) checkSecondFiles(item, path);
  else if (isKeys(value)) {
    for (const [name, item] of Object.entries(value)) checkSecondFiles(item, [...path, name]);
    if (value.file && [value.na ?? []].flat().length > 0)
      throw new InputError(`"na" under "${key}" is for reading a file. Make those values NA in R, and remove the key.`);
  } else if (typeof value === "string" && (key === "file" || key === "stack")) {
    const keys = path.reduceRight((inner, name) => `list(${name} = ${inner})`, "frame");
    throw new InputError(
      `Read ${quote(value)} into a data frame, and give that in its place. For a design file: design_keys = ${keys}.`,
    );
  }
}

/** Calls `use` with the design's keys. Faults in a file get their lines. */
export function withDesign<T>({ file, keys }: GivenDesign, use: (design: unknown) => T): T {
  const document = file && documentOf(Uint8Array.from(file.bytes), file.name);
  const design = document ? merged(document.value, keys ?? {}) : keys;
  checkSecondFiles(design);
  if (!document) return use(design);
  try {
    return use(design);
  } catch (error) {
    if (!(error instanceof InputError && error.message.startsWith("The design"))) throw error;
    return withLines(document, () => {
      throw error;
    });
  }
}
