/** `--na COLUMN=CODE`. A code that only has an equals sign in it, such as "=NA()", holds for every column. */
const COLUMN_CODE = /^\s*(?:`([^`]+)`|([\p{L}_][^=]*?))\s*=(.+)$/su;

/** Missing codes as users give them: those for every column, and each column's own. */
export function splitCodes(given: readonly string[]): { everywhere: string[]; byColumn: Record<string, string[]> } {
  const codes = new Map<string, string[]>();
  for (const match of given.map((text) => COLUMN_CODE.exec(text))) {
    if (!match) continue;
    const [, quoted, column = quoted, code] = match;
    codes.set(column, [...(codes.get(column) ?? []), code]);
  }
  return { everywhere: given.filter((code) => !COLUMN_CODE.test(code)), byColumn: Object.fromEntries(codes) };
}
