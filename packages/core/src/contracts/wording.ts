import { distance } from "fastest-levenshtein";

/** "1 row", "1,204 rows". */
export function count(n: number, singular: string, plural = `${singular}s`): string {
  return `${String(n).replace(/\B(?=(\d{3})+$)/g, ",")} ${n === 1 ? singular : plural}`;
}

/** A number to so many significant digits. */
export const brief = (value: number, digits = 6): number => Number(value.toPrecision(digits));

/** "a, b, c and 4 more". */
export function listSome(items: readonly string[], most = 5): string {
  const shown = items.slice(0, most).join(", ");
  return items.length > most ? `${shown} and ${items.length - most} more` : shown;
}

/** A value from the user's data, in quotes, shortened, with control characters escaped. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}

/** The sentence that follows "unknown x": the nearest known name, or else the choices. */
export function suggest(wanted: string, known: readonly string[]): string {
  const lower = wanted.toLowerCase().slice(0, 200);
  let best: string | undefined;
  let bestDistance = Math.max(2, Math.floor(lower.length / 3)) + 1;
  for (const name of known) {
    const d = distance(lower, name.toLowerCase().slice(0, 200));
    if (d < bestDistance && d < lower.length) [best, bestDistance] = [name, d];
  }
  if (best !== undefined) return `Did you mean ${quote(best)}?`;
  return known.length > 0 ? `Choose from: ${listSome(known, 15)}.` : "It takes none.";
}
