// SAS's INPUT statement, in its column and formatted styles.
import { quote } from "@svyineq/core/internal";
import { LIMITS } from "../bytes/limits.ts";
import { type Field } from "./layout.ts";

const NAME = "[\\p{L}_][\\p{L}\\p{N}_]*";
const INFORMAT = "(\\$?)\\s*([a-z]*)(\\d+)\\.(\\d*)";
const ITEM = new RegExp(
  [
    "([@+])\\s*(\\d+)",
    `(${NAME})\\s*(?:\\?+\\s*)?(\\$?\\s*[a-z]*\\d+\\.\\d*)`,
    `(${NAME})\\s*(?:\\?+\\s*)?(\\$?)\\s*(\\d+)(?:\\s*-\\s*(\\d+))?(?:\\s+\\.(\\d+))?`,
    "\\(([^()]*)\\)\\s*\\(([^()]*)\\)",
  ]
    // A name is never cut short to leave its digits as a position.
    .map((item) => `\\s*${item.replace(`(${NAME})`, `(${NAME})(?![\\p{L}\\p{N}_])`)}`)
    .join("|"),
  "iuy",
);
/** Informats that read digits or text as they stand. Others unpack binary numbers or dates, or take blanks for zeros. */
const PLAIN = /^(?:|f|z|e|best|char)$/i;

/** The names in a list such as "w1-w80 total". */
export function namesIn(list: string): string[] {
  return Array.from(list.matchAll(/(\w*?)(\d+)\s*-\s*\1(\d+)\b|[^\s,]+/gi)).flatMap(([name, stem, first, last]) => {
    if (stem === undefined) return [name];
    const length = Math.min(Number(last) - Number(first), LIMITS.columns) + 1;
    return Array.from({ length }, (_, k) => stem + String(Number(first) + k).padStart(first.length, "0"));
  });
}

/** The fields that follow the word INPUT, from `position` on. `held` is true if the line is kept for the next INPUT. */
export function readInput(
  text: string,
  from: number,
  fault: (offset: number, problem: string) => Error,
): { fields: Field[]; position: number; held: boolean } {
  const fields: Field[] = [];
  let [at, position] = [0, from];
  const add = (name: string, start: number, end: number, dollar: string, decimals: string): void => {
    fields.push({ name, start, end, type: dollar ? "text" : "number", decimals: Number(decimals) });
    position = end;
  };
  /** A move of the pointer, or the informat of the next of `names`. */
  const formatted = (step: string, names: string[]): void => {
    const [, dollar, kind, width, decimals] = new RegExp(`^${INFORMAT}$`, "i").exec(step) ?? [];
    if (/^[@+]\s*\d+$/.test(step)) position = Number(step.slice(1)) + (step[0] === "@" ? -1 : position);
    else if (kind === undefined || !PLAIN.test(kind)) {
      throw fault(at, `the informat ${quote(step)} cannot be read. Use w.d or $w., or take the field out.`);
    } else add(names.shift() as string, position, position + Number(width), dollar, decimals);
  };
  for (let item; (ITEM.lastIndex = at), (item = ITEM.exec(text)); ) {
    at += item[0].length;
    const [, move, amount, named, informat, name, dollar, first, last = first, decimals = "0", list, informats] = item;
    if (move) formatted(move + amount, []);
    else if (named) formatted(informat, [named]);
    else if (name) add(name, Number(first) - 1, Number(last), dollar, decimals);
    else {
      // The informats are used in turn, and again from the first; 3*2. stands for three.
      const steps = Array.from(informats.matchAll(/(?:(\d{1,5})\s*\*\s*)?([@+$]?\s*[^\s,]+)/g)).flatMap(
        ([, times = "1", step]) => Array<string>(Number(times)).fill(step.trim()),
      );
      if (steps.every((step) => /^[@+]/.test(step)))
        throw fault(at, "the list of variables has no informat. Give one.");
      for (let k = 0, names = namesIn(list); names.length > 0; k++) formatted(steps[k % steps.length], names);
    }
  }
  const rest = text.slice(at).trim();
  if (rest === "" || rest === "@") return { fields, position, held: rest === "@" };
  const problem = /^[/#]|^@@/.test(rest)
    ? "a record is not one line, which cannot be read. Put each on a line of its own."
    : `${quote(rest.split("\n")[0])} gives no position and width. Write a field as in "@5 income 8.2" or "income 5-12 .2".`;
  throw fault(text.indexOf(rest, at), problem);
}
