// Codes such as -9 "Refused", which would otherwise be averaged with the amounts around them.
import { count, listSome, quote } from "@svyineq/core/internal";
import { type CellPlace } from "./number-text.ts";

/** Labels that say that there is no answer, in the languages of the larger survey programmes. */
const NO_ANSWER = new RegExp(
  [
    "refus|declined|prefer not|n.t know|not know|unknown|^dk\\b|missing|not applic|inapplic|^n/?a$|^n\\.?i\\.?u\\b",
    "not in universe|no answer|no response|non-?response|not (?:stated|asked|answered|ascertained|available|reported)",
    "valid skip|^skip|does not apply|keine angabe|wei(?:ß|ss) nicht|verweigert|trifft nicht zu|fehlend",
    "ne sait pas|non.r[ée]ponse|sans objet|no sabe|no (?:contesta|responde|aplica)|sin dato|ignorado",
    "n[ãa]o (?:sabe|aplic|respond|informado)|non sa\\b|non risponde|weet niet|geen antwoord",
  ].join("|"),
  "i",
);
/** 99, 997, 9999998. */
const NINES = /^9+[6-9]$/;
/** "90 and over", "Top-coded": such a value is an amount. */
const AMOUNT = /\d|top.?cod|or more|and over/i;

/** A note on the labelled values that look like codes for no answer. `labels` has no NaN among its keys. */
export function labelledCodeNotes(
  { name, column }: Pick<CellPlace, "name" | "column">,
  values: Float64Array,
  labels: ReadonlyMap<number, string>,
): string[] {
  const rows = new Map<number, number>();
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (labels.has(value)) rows.set(value, (rows.get(value) ?? 0) + 1);
    else if (!Number.isNaN(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  const plausible = [...labels].filter(([value, label]) => !NO_ANSWER.test(label) && !NINES.test(String(value)));
  const highest = plausible.reduce((most, [value]) => Math.max(most, value), high);
  // A scale such as -2 to 2 has a counterpart for its lowest point.
  const bipolar = plausible.some(([value]) => value === -highest);
  // Among categories, 97 is as likely to be "Other".
  const apart = (value: number): boolean =>
    value < 0 ? low >= 0 && !bipolar : low < Infinity && NINES.test(String(value)) && value > highest;
  const isCode = (value: number, label: string): boolean =>
    NO_ANSWER.test(label) || (apart(value) && !AMOUNT.test(label));
  const codes = [...rows.keys()].filter((value) => isCode(value, labels.get(value) as string)).sort((a, b) => a - b);
  if (codes.length === 0) return [];
  const found = codes.map(
    (code) => `${code} (${quote(labels.get(code) as string)}) in ${count(rows.get(code) as number, "row")}`,
  );
  const flagged = /^[\p{L}\p{N}_.]+$/u.test(column) ? column : `\`${column}\``;
  return [
    `${name}, column ${quote(column)} is read as numbers, but holds the labelled code ${listSome(found)}. ` +
      `If that means missing, give ${codes.map((code) => (flagged === column ? `--na ${column}=${code}` : `--na '${flagged}=${code}'`)).join(" ")}.`,
  ];
}
