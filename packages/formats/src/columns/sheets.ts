import { InputError } from "@svyineq/core";
import { listSome, quote, suggest } from "@svyineq/core/internal";

/** The one that `--sheet` names among a file's tables, or else the only one. `what` is the format's word for them. */
export function chooseSheet<T extends { readonly name: string }>(
  file: string,
  tables: readonly T[],
  what: string,
  wanted: string | undefined,
): T {
  const names = tables.map(({ name }) => name);
  if (wanted === undefined) {
    if (tables.length === 1) return tables[0];
    throw new InputError(`${file} holds the ${what}s ${listSome(names.map(quote), 15)}. Choose one with --sheet.`);
  }
  const found =
    tables.find(({ name }) => name === wanted) ??
    tables.find(({ name }) => name.toLowerCase() === wanted.toLowerCase());
  if (found) return found;
  throw new InputError(`${file} has no ${what} ${quote(wanted)} (--sheet). ${suggest(wanted, names)}`);
}
